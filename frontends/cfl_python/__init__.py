"""The Python frontend. It never imports or runs the code that it reads.

Each file is lowered alone to the IR (`lower`). The whole tree is then resolved, to learn where each
call goes (`resolve`), and linked into one labelled graph of values (`link`). What outside code does
is data (`models`). All of this package is private.
"""
