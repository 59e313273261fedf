import asyncio

import httpx
from fastapi import APIRouter
from pydantic import BaseModel

from monitor import storage
from monitor.storage import Session

router = APIRouter()
WATCHED = ("example.com", "example.org")


class Probe(BaseModel):
    host: str


@router.post("/probe")
async def probe(wanted: Probe):
    async with httpx.AsyncClient() as client:
        reply = await client.get(f"https://{wanted.host}/health")  # fault: CFL106
    return reply.status_code


@router.post("/v2/probe")
async def probe_watched(wanted: Probe):
    host = wanted.host
    if host not in WATCHED:
        return None
    async with httpx.AsyncClient() as client:
        reply = await client.get(f"https://{host}/health")
    return reply.status_code


@router.get("/trace/{host}")
async def trace(host: str):
    await asyncio.create_subprocess_shell(f"traceroute {host}")  # fault: CFL102


@router.get("/v2/trace/{host}")
async def trace_without_shell(host: str):
    await asyncio.create_subprocess_exec("traceroute", "--", host)


@router.get("/results")
async def results(site: str, session: Session):
    storage.wait_for_replica()  # fault: CFL301
    return list(await storage.results_for(session, site))


@router.get("/v2/results")
async def bound_results(site: str, session: Session, limit: int = 20):
    await asyncio.to_thread(storage.wait_for_replica)
    return list(await storage.bound_results_for(session, site, limit))
