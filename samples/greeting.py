"""One helper, called with untrusted and with constant data. Only the first call is a flow."""

import os


def tidy(text):
    return text.strip()


def main():
    name = tidy(input())
    banner = tidy(" welcome ")
    os.system(f"echo {name}")
    os.system(f"echo {banner}")


if __name__ == "__main__":
    main()
