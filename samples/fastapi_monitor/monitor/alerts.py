import ast
import logging
import os

from fastapi import APIRouter, Request

log = logging.getLogger(__name__)
router = APIRouter()


@router.post("/threshold")
async def threshold(request: Request):
    body = await request.json()
    return eval(body["value"])  # fault: CFL101


@router.post("/v2/threshold")
async def literal_threshold(request: Request):
    body = await request.json()
    return ast.literal_eval(body["value"])


@router.post("/pager")
async def connect_pager():
    pager = {"service": "monitor", "key": os.environ["PAGER_API_KEY"]}
    log.info("connecting to the pager: %s", pager)  # fault: CFL201
    log.info("connecting to the pager as %s", pager["service"])
