from fastapi import FastAPI

from monitor import alerts, probes

app = FastAPI()
app.include_router(probes.router)
app.include_router(alerts.router)
