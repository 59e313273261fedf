import time
from typing import Annotated

from fastapi import Depends
from sqlalchemy import text
from sqlalchemy.ext.asyncio import AsyncSession, create_async_engine

engine = create_async_engine("sqlite+aiosqlite:///monitor.db")


async def open_session():
    async with AsyncSession(engine) as session:
        yield session


Session = Annotated[AsyncSession, Depends(open_session)]


async def results_for(session, site):
    return await session.execute(text(f"SELECT * FROM results WHERE site = '{site}'"))  # fault: CFL103


async def bound_results_for(session, site, limit):
    query = text(f"SELECT * FROM results WHERE site = :site LIMIT {limit}")
    return await session.execute(query, {"site": site})


def wait_for_replica():
    time.sleep(2)
