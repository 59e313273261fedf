import os

FOLDER = "invoices"


def invoice_by_name(name):
    with open(os.path.join(FOLDER, name)) as file:  # fault: CFL104
        return file.read()


def invoice_by_number(number):
    with open(os.path.join(FOLDER, f"{number}.txt")) as file:
        return file.read()
