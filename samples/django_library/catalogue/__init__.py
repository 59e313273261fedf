"""The books. Each fault is marked beside its safe twin."""
