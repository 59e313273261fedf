from catalogue.models import Book


def written_by(author):
    return Book.objects.raw("SELECT * FROM catalogue_book WHERE author = '%s'" % author)  # fault: CFL103


def bound_written_by(author):
    return Book.objects.raw("SELECT * FROM catalogue_book WHERE author = %s", [author])


def published_in(year):
    return Book.objects.raw(f"SELECT * FROM catalogue_book WHERE year = {year}")
