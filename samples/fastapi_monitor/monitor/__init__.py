"""An uptime monitor with faults on purpose. Never serve it. Each is marked beside its safe twin."""
