import sqlite3


class Catalogue:
    def __init__(self, path):
        self.connection = sqlite3.connect(path)

    def search(self, words):
        query = f"SELECT name, price FROM products WHERE name LIKE '%{words}%'"
        return self.connection.execute(query).fetchall()  # fault: CFL103

    def bound_search(self, words):
        query = "SELECT name, price FROM products WHERE name LIKE ?"
        return self.connection.execute(query, [f"%{words}%"]).fetchall()

    def sorted_by(self, column, limit):
        query = f"SELECT name, price FROM products ORDER BY {column} LIMIT {limit}"
        return self.connection.execute(query).fetchall()
