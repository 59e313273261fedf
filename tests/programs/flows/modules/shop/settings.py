from marks import source

SECRET = source()
NAME = "a"
