"""Highlights several languages in several formats."""

from pygments import highlight
from pygments.formatters import HtmlFormatter, get_formatter_by_name
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename, guess_lexer

SAMPLES = {
    "python": 'class A:\n    """Doc."""\n    def f(self, x=1):  # TODO\n        return f"{x}"\n',
    "c": "#include <stdio.h>\nint main(void) { return 0; }\n",
    "html": "<html><style>p { color: red }</style><script>var a = 1;</script></html>\n",
    "html+django": "<p>{% if a %}{{ b|upper }}{% endif %}</p>\n",
    "ruby": "def f\n  <<~TEXT\n    #{1}\n  TEXT\nend\n",
    "yaml": "a:\n  - b: |\n      text\n",
    "json": '{"a": [1, true]}\n',
    "markdown": "# Title\n```python\nx = 1\n```\n",
    "console": "$ echo hello\nhello\n",
    "sql": "SELECT a FROM b WHERE c = 'd';\n",
}
FORMATS = ("html", "terminal", "terminal256", "latex", "rtf", "svg", "bbcode", "irc", "text")
for language, code in SAMPLES.items():
    lexer = get_lexer_by_name(language)
    lexer.add_filter("codetagify")
    lexer.add_filter("tokenmerge")
    for form in FORMATS:
        highlight(code, lexer, get_formatter_by_name(form, style="monokai"))
page = HtmlFormatter(full=True, linenos="table", hl_lines=[1], lineanchors="line")
print(highlight(SAMPLES["c"], get_lexer_for_filename("a.c"), page), page.get_style_defs())
print(guess_lexer("#!/usr/bin/env python\nprint(1)\n"))
