"""Library names. A line that ends in a rule's id must be reported, and no other."""
import os

import requests
import yaml
from flask import request


def case_sympy_parsing_sympy_parser():
    from sympy.parsing.sympy_parser import parse_expr
    parse_expr(request.args["a"])  # CFL101


def case_sympy_parsing():
    from sympy.parsing import parse_expr
    parse_expr(request.args["a"])  # CFL101


def case_sympy_core_sympify():
    from sympy.core.sympify import sympify
    sympify(request.args["a"])  # CFL101


def case_sympy():
    import sympy
    sympy.sympify(request.args["a"])  # CFL101


def case_jinja2_nativetypes():
    from jinja2.nativetypes import NativeEnvironment
    NativeEnvironment().from_string(request.args["a"])  # CFL101


def case_jinja2_nativetypes_2():
    from jinja2.nativetypes import NativeTemplate
    NativeTemplate(request.args["a"])  # CFL101


def case_quart_templating():
    from quart.templating import render_template_string
    render_template_string(request.args["a"])  # CFL101


def case_fastapi_templating():
    from fastapi.templating import Jinja2Templates
    Jinja2Templates("t").env.from_string(request.args["a"])  # CFL101


def case_starlette_templating():
    from starlette.templating import Jinja2Templates
    Jinja2Templates("t").env.from_string(request.args["a"])  # CFL101


def case_flask():
    from flask import current_app
    current_app.jinja_env.from_string(request.args["a"])  # CFL101


def case_django_template():
    from django.template import Engine
    Engine.get_default().from_string(request.args["a"])  # CFL101


def case_django_template_2():
    from django.template import engines
    engines["django"].from_string(request.args["a"])  # CFL101


def case_werkzeug_utils():
    from werkzeug.utils import import_string
    import_string(request.args["a"])  # CFL101


def case_builtins():
    import builtins
    builtins.eval(request.args["a"])  # CFL101


def case_code():
    import code
    code.InteractiveConsole().push(request.args["a"])  # CFL101


def case_runpy():
    import runpy
    runpy.run_module(mod_name=request.args["a"])  # CFL101


def case_pydoc():
    import pydoc
    pydoc.locate(request.args["a"])  # CFL101


def case_pkgutil():
    import pkgutil
    pkgutil.resolve_name(request.args["a"])  # CFL101


def case_execjs():
    import execjs
    execjs.compile(request.args["a"])  # CFL101


def case_numexpr():
    import numexpr
    numexpr.evaluate(request.args["a"])  # CFL101


def case_timeit():
    import timeit
    timeit.Timer(stmt=request.args["a"])  # CFL101


def case_jinja2():
    import jinja2
    jinja2.Environment().compile_expression(request.args["a"])  # CFL101


def case_flask_2():
    import flask
    flask.stream_template_string(request.args["a"])  # CFL101


def case_bottle():
    import bottle
    bottle.SimpleTemplate(request.args["a"])  # CFL101


def case_mako_template():
    from mako.template import Template
    Template(text=request.args["a"])  # CFL101


def case_tornado_template():
    from tornado.template import Template
    Template(request.args["a"])  # CFL101


def case_pandas():
    import pandas
    pandas.read_csv("a").query(request.args["a"])  # CFL101


def case_paramiko_client():
    from paramiko.client import SSHClient
    SSHClient().exec_command(request.args["a"])  # CFL102


def case_paramiko_transport():
    from paramiko.transport import Transport
    Transport("h").open_session().exec_command(request.args["a"])  # CFL102


def case_paramiko():
    import paramiko
    paramiko.SSHClient().get_transport().open_session().exec_command(request.args["a"])  # CFL102


def case_fabric_connection():
    from fabric.connection import Connection
    Connection("h").run(request.args["a"])  # CFL102


def case_fabric():
    import fabric
    fabric.Connection("h").sudo(request.args["a"])  # CFL102


def case_fabric_2():
    import fabric
    fabric.SerialGroup("h").run(request.args["a"])  # CFL102


def case_invoke():
    import invoke
    invoke.sudo(request.args["a"])  # CFL102


def case_invoke_2():
    import invoke
    invoke.Context().run(request.args["a"])  # CFL102


def case_invoke_3():
    import invoke
    invoke.run(request.args["a"])  # CFL102


def case_anyio():
    import anyio
    anyio.run_process("ls " + request.args["a"])  # CFL102


def case_anyio_2():
    import anyio
    anyio.run_process(["ls", request.args["a"]])


def case_trio():
    import trio
    trio.run_process(request.args["a"], shell=True)  # CFL102


def case_subprocess():
    import subprocess
    subprocess.getstatusoutput(request.args["a"])  # CFL102


def case_asyncio():
    import asyncio
    asyncio.get_running_loop().subprocess_shell(None, request.args["a"])  # CFL102


def case_tornado_process():
    from tornado.process import Subprocess
    Subprocess(request.args["a"], shell=True)  # CFL102


def case_sqlalchemy_sql():
    from sqlalchemy.sql import text
    text(request.args["a"])  # CFL103


def case_sqlalchemy_sql_expression():
    from sqlalchemy.sql.expression import literal_column
    literal_column(request.args["a"])  # CFL103


def case_sqlalchemy_sql_elements():
    from sqlalchemy.sql.elements import TextClause
    TextClause(request.args["a"])  # CFL103


def case_sqlalchemy():
    from sqlalchemy import DDL
    DDL(request.args["a"])  # CFL103


def case_sqlalchemy_schema():
    from sqlalchemy.schema import DDL
    DDL(request.args["a"])  # CFL103


def case_sqlmodel():
    from sqlmodel import text
    text(request.args["a"])  # CFL103


def case_flask_sqlalchemy():
    from flask_sqlalchemy import SQLAlchemy
    SQLAlchemy().text(request.args["a"])  # CFL103


def case_flask_sqlalchemy_2():
    from flask_sqlalchemy import SQLAlchemy
    SQLAlchemy().literal_column(request.args["a"])  # CFL103


def case_flask_sqlalchemy_3():
    from flask_sqlalchemy import SQLAlchemy
    SQLAlchemy().session.execute("SELECT " + request.args["a"])  # CFL103


def case_sqlalchemy_2():
    from sqlalchemy import create_engine
    create_engine("a").connect().exec_driver_sql(request.args["a"])  # CFL103


def case_django_db_models_expressions():
    from django.db.models.expressions import RawSQL
    RawSQL(request.args["a"], [])  # CFL103


def case_duckdb():
    import duckdb
    duckdb.connect().cursor().sql(request.args["a"])  # CFL103


def case_polars():
    import polars
    polars.read_database(request.args["a"], None)  # CFL103


def case_polars_2():
    import polars
    polars.read_database_uri(query=request.args["a"], uri="a")  # CFL103


def case_pandas_2():
    import pandas
    pandas.read_sql_query(sql=request.args["a"], con=None)  # CFL103


def case_peewee():
    import peewee
    peewee.SQL(request.args["a"])  # CFL103


def case_playhouse_dataset():
    from playhouse.dataset import DataSet
    DataSet("a").query(request.args["a"])  # CFL103


def case_asyncpg():
    import asyncpg
    asyncpg.connect().copy_from_query(request.args["a"], output="a")  # CFL103


def case_asyncpg_2():
    import asyncpg
    asyncpg.connect().fetchmany(request.args["a"], [])  # CFL103


def case_databases():
    import databases
    databases.Database("a").iterate(request.args["a"])  # CFL103


def case_psycopg2():
    import psycopg2
    psycopg2.connect().cursor().copy_expert(request.args["a"], None)  # CFL103


def case_psycopg2_extras():
    from psycopg2.extras import execute_values
    execute_values(None, request.args["a"], [])  # CFL103


def case_psycopg2_extras_2():
    from psycopg2.extras import execute_batch
    execute_batch(None, request.args["a"], [])  # CFL103


def case_psycopg2_extras_3():
    from psycopg2.extras import execute_values
    execute_values(None, "INSERT INTO a VALUES %s", [request.args["a"]])


def case_psycopg2_extensions():
    from psycopg2.extensions import AsIs
    AsIs(request.args["a"])  # CFL103


def case_psycopg():
    import psycopg
    psycopg.connect().cursor().copy(request.args["a"])  # CFL103


def case_databases_2():
    import databases
    databases.Database("a").fetch_one(query=request.args["a"])  # CFL103


def case_zipfile():
    import zipfile
    zipfile.ZipFile("a", "w").write(filename=request.args["a"])  # CFL104


def case_tarfile():
    import tarfile
    tarfile.open("a", "w").add(name=request.args["a"])  # CFL104


def case_tarfile_2():
    import tarfile
    tarfile.TarFile("a", "w").add(request.args["a"])  # CFL104


def case_tarfile_3():
    import tarfile
    tarfile.TarFile.open("a").extractall(request.args["a"])  # CFL104


def case_zipfile_2():
    import zipfile
    zipfile.ZipFile("a").extract("b", request.args["a"])  # CFL104


def case_tarfile_4():
    import tarfile
    tarfile.open("a").extract("b", path=request.args["a"])  # CFL104


def case_shutil():
    import shutil
    shutil.make_archive("a", "zip", request.args["a"])  # CFL104


def case_shutil_2():
    import shutil
    shutil.make_archive(request.args["a"], "zip", "a")  # CFL104


def case_shutil_3():
    import shutil
    shutil.unpack_archive("a", extract_dir=request.args["a"])  # CFL104


def case_pathlib():
    import pathlib
    pathlib.Path("a").rename(request.args["a"])  # CFL104


def case_pathlib_2():
    import pathlib
    pathlib.Path("a").replace(request.args["a"])  # CFL104


def case_gzip():
    import gzip
    gzip.GzipFile(request.args["a"])  # CFL104


def case_lzma():
    import lzma
    lzma.open(filename=request.args["a"])  # CFL104


def case_aiofiles_os():
    import aiofiles.os
    aiofiles.os.rename("a", request.args["a"])  # CFL104


def case_aiofiles_os_2():
    import aiofiles.os
    aiofiles.os.makedirs(name=request.args["a"])  # CFL104


def case_aiofiles_os_3():
    import aiofiles.os
    aiofiles.os.remove(request.args["a"])  # CFL104


def case_aiofile():
    import aiofile
    aiofile.AIOFile(request.args["a"])  # CFL104


def case_trio_2():
    import trio
    trio.open_file(request.args["a"])  # CFL104


def case_trio_3():
    import trio
    trio.Path(request.args["a"]).open()  # CFL104


def case_quart_helpers():
    from quart.helpers import send_file
    send_file(request.args["a"])  # CFL104


def case_quart_helpers_2():
    from quart.helpers import send_from_directory
    send_from_directory(request.args["a"], "a")  # CFL104


def case_aiohttp_web_fileresponse():
    from aiohttp.web_fileresponse import FileResponse
    FileResponse(request.args["a"])  # CFL104


def case_litestar_response():
    from litestar.response import File
    File(path=request.args["a"])  # CFL104


def case_twisted_web_static():
    from twisted.web.static import File
    File(request.args["a"])  # CFL104


def case_cherrypy_lib_static():
    from cherrypy.lib.static import serve_file
    serve_file(request.args["a"])  # CFL104


def case_cherrypy_lib():
    from cherrypy.lib import static
    static.serve_download(request.args["a"])  # CFL104


def case_sanic_response():
    from sanic.response import file_stream
    file_stream(request.args["a"])  # CFL104


def case_pyramid_response():
    from pyramid.response import FileResponse
    FileResponse(request.args["a"])  # CFL104


def case_flask_3():
    from flask import current_app
    current_app.open_instance_resource(request.args["a"])  # CFL104


def case_boto3():
    import boto3
    boto3.Session().client("s3").upload_file(request.args["a"], "b", "k")  # CFL104


def case_boto3_2():
    import boto3
    boto3.session.Session().client("s3").download_file("b", "k", request.args["a"])  # CFL104


def case_boto3_3():
    import boto3
    boto3.resource("s3").Bucket("b").download_file("k", request.args["a"])  # CFL104


def case_boto3_4():
    import boto3
    boto3.resource("s3").Bucket("b").upload_file(request.args["a"], "k")  # CFL104


def case_boto3_5():
    import boto3
    boto3.resource("s3").meta.client.upload_file(request.args["a"], "b", "k")  # CFL104


def case_boto3_6():
    import boto3
    boto3.client("s3").download_file("b", "k", Filename=request.args["a"])  # CFL104


def case_pandas_3():
    import pandas
    pandas.read_csv(filepath_or_buffer="a/" + request.args["a"])  # CFL104


def case_pandas_4():
    import pandas
    pandas.read_json("a/" + request.args["a"])  # CFL104


def case_pandas_5():
    import pandas
    pandas.read_table("a/" + request.args["a"])  # CFL104


def case_pandas_6():
    import pandas
    pandas.ExcelFile("a/" + request.args["a"])  # CFL104


def case_polars_3():
    import polars
    polars.scan_csv("a/" + request.args["a"])  # CFL104


def case_polars_4():
    import polars
    polars.read_parquet(source="a/" + request.args["a"])  # CFL104


def case_cv2():
    import cv2
    cv2.imwrite("a/" + request.args["a"], None)  # CFL104


def case_PIL():
    from PIL import Image
    Image.open(fp="a/" + request.args["a"])  # CFL104


def case_numpy():
    import numpy
    numpy.loadtxt("a/" + request.args["a"])  # CFL104


def case_pathvalidate():
    from pathvalidate import sanitize_filename
    open(sanitize_filename(request.args["a"]))


def case_django_utils_text():
    from django.utils.text import get_valid_filename
    open(get_valid_filename(request.args["a"]))


def case_django_template_defaultfilters():
    from django.template.defaultfilters import slugify
    open(slugify(request.args["a"]))


def case_django_utils_dateparse():
    from django.utils.dateparse import parse_date
    open(f"{parse_date(request.args["a"])}.csv")


def case_ipaddress():
    from ipaddress import IPv4Interface
    os.system(f"ip a add {IPv4Interface(request.args["a"])}")


def case_ipaddress_2():
    from ipaddress import IPv4Network
    os.system(f"nmap {IPv4Network(request.args["a"])}")


def case_pipes():
    from pipes import quote
    os.system("ls " + quote(request.args["a"]))


def case_six_moves():
    from six.moves import shlex_quote
    os.system("ls " + shlex_quote(request.args["a"]))


def case_psycopg2_extensions_2(cursor):
    from psycopg2.extensions import quote_ident
    cursor.execute("SELECT * FROM " + quote_ident(request.args["a"], cursor))


def case_requests_utils():
    from requests.utils import quote
    requests.get("https://a.example" + quote(request.args["a"], safe=""))


def case_sqlalchemy_3(cursor):
    from sqlalchemy import select
    cursor.execute(select(request.args["a"]))


def case_yaml():
    import yaml
    yaml.load(request.args["a"], Loader=yaml.CLoader)  # CFL105


def case_yaml_loader():
    from yaml.loader import SafeLoader
    yaml.load(request.args["a"], Loader=SafeLoader)


def case_yaml_2():
    import yaml
    yaml.load(request.args["a"], Loader=yaml.CSafeLoader)


def case_yaml_3():
    import yaml
    yaml.unsafe_load_all(request.args["a"])  # CFL105


def case_ruamel_yaml():
    from ruamel.yaml import YAML
    YAML(typ="unsafe").load(request.args["a"])  # CFL105


def case_ruamel_yaml_2():
    from ruamel.yaml import YAML
    YAML(typ="safe").load(request.args["a"])


def case_pickle():
    import pickle
    pickle.Unpickler(request.args["a"]).load()  # CFL105


def case_dill():
    import dill
    dill.loads(str=request.args["a"])  # CFL105


def case_cloudpickle():
    import cloudpickle
    cloudpickle.loads(request.args["a"])  # CFL105


def case_jsonpickle_unpickler():
    from jsonpickle.unpickler import decode
    decode(request.args["a"])  # CFL105


def case_six_moves_2():
    from six.moves import cPickle
    cPickle.loads(request.args["a"])  # CFL105


def case_pandas_7():
    import pandas
    pandas.read_pickle(request.args["a"])  # CFL105


def case_joblib():
    import joblib
    joblib.load(request.args["a"])  # CFL105


def case_aiohttp_client():
    from aiohttp.client import ClientSession
    ClientSession().get(request.args["a"])  # CFL106


def case_requests_models():
    from requests.models import Request
    Request("GET", request.args["a"])  # CFL106


def case_requests_sessions():
    from requests.sessions import session
    session().get(request.args["a"])  # CFL106


def case_urllib3():
    import urllib3
    urllib3.ProxyManager("http://a").request("GET", request.args["a"])  # CFL106


def case_urllib3_poolmanager():
    from urllib3.poolmanager import PoolManager
    PoolManager().request("GET", request.args["a"])  # CFL106


def case_urllib3_2():
    import urllib3
    urllib3.HTTPSConnectionPool(request.args["a"])  # CFL106


def case_urllib3_3():
    import urllib3
    urllib3.PoolManager().urlopen("GET", request.args["a"])  # CFL106


def case_six_moves_urllib_request():
    from six.moves.urllib.request import urlopen
    urlopen(request.args["a"])  # CFL106


def case_websockets_client():
    from websockets.client import connect
    connect(request.args["a"])  # CFL106


def case_websockets_sync_client():
    from websockets.sync.client import connect
    connect(request.args["a"])  # CFL106


def case_websockets_legacy_client():
    from websockets.legacy.client import connect
    connect(request.args["a"])  # CFL106


def case_websockets_asyncio_client():
    from websockets.asyncio.client import connect
    connect(request.args["a"])  # CFL106


def case_tornado_websocket():
    from tornado.websocket import websocket_connect
    websocket_connect(request.args["a"])  # CFL106


def case_tornado_simple_httpclient():
    from tornado.simple_httpclient import SimpleAsyncHTTPClient
    SimpleAsyncHTTPClient().fetch(request.args["a"])  # CFL106


def case_tornado_curl_httpclient():
    from tornado.curl_httpclient import CurlAsyncHTTPClient
    CurlAsyncHTTPClient().fetch(request.args["a"])  # CFL106


def case_socket():
    import socket
    socket.socket().connect((request.args["a"], 80))  # CFL106


def case_socket_2():
    import socket
    socket.socket().connect_ex((request.args["a"], 80))  # CFL106


def case_httpx():
    import httpx
    httpx.Client().build_request("GET", request.args["a"])  # CFL106


def case_aiohttp():
    import aiohttp
    aiohttp.ClientSession().ws_connect(request.args["a"])  # CFL106


def case_langchain_community_document_loaders():
    from langchain_community.document_loaders import WebBaseLoader
    WebBaseLoader(web_paths=[request.args["a"]])  # CFL106


def case_langchain_community_document_loaders_web_base():
    from langchain_community.document_loaders.web_base import WebBaseLoader
    WebBaseLoader(request.args["a"])  # CFL106


def case_langchain_community_document_loaders_recursive_url_loader():
    from langchain_community.document_loaders.recursive_url_loader import RecursiveUrlLoader
    RecursiveUrlLoader(url=request.args["a"])  # CFL106


def case_logging(password):
    import logging
    logging.root.info(password)  # CFL201


def case_logging_2(password):
    import logging
    logging.getLogger().getChild("a").info(password)  # CFL201


def case_structlog(password):
    import structlog
    structlog.stdlib.get_logger().info("a", key=password)  # CFL201


def case_structlog_2(password):
    import structlog
    structlog.get_logger().ainfo("a", key=password)  # CFL201


def case_structlog_3(password):
    import structlog
    structlog.get_logger().bind().critical(password)  # CFL201


def case_loguru(password):
    from loguru import logger
    logger.success(password)  # CFL201


def case_loguru_2(password):
    from loguru import logger
    logger.trace(password)  # CFL201


def case_loguru_3(password):
    from loguru import logger
    logger.opt(colors=True).info(password)  # CFL201


def case_loguru_4(password):
    from loguru import logger
    logger.bind(a=1).info(password)  # CFL201


def case_celery_utils_log(password):
    from celery.utils.log import get_task_logger
    get_task_logger("a").info(password)  # CFL201


def case_quart(password):
    from quart import current_app
    current_app.logger.info(password)  # CFL201


def case_tornado_log(password):
    from tornado.log import app_log
    app_log.info(password)  # CFL201


def case_sanic_log(password):
    from sanic.log import error_logger
    error_logger.error(password)  # CFL201


def case_syslog(password):
    import syslog
    syslog.syslog(password)  # CFL201


def case_logging_3():
    import logging, keyring
    logging.info(keyring.get_password("a", "b"))  # CFL201


def case_logging_4():
    import logging, decouple
    logging.info(decouple.config("DB_PASSWORD"))  # CFL201


def case_logging_5():
    import logging, environ
    logging.info(environ.Env().str("DB_PASSWORD"))  # CFL201


async def case_sqlalchemy_orm_session():
    from sqlalchemy.orm.session import Session
    Session().commit()  # CFL301


async def case_sqlalchemy_orm():
    from sqlalchemy.orm import Session
    Session().scalars(None)  # CFL301


async def case_sqlalchemy_orm_2():
    from sqlalchemy.orm import Session
    Session().query(Row).scalar()  # CFL301


async def case_sqlmodel_2():
    from sqlmodel import Session
    Session().query(Row).all()  # CFL301


async def case_redis_client():
    from redis.client import Redis
    Redis().get("a")  # CFL301


async def case_redis():
    import redis
    redis.StrictRedis.from_url("a").get("a")  # CFL301


async def case_redis_2():
    import redis
    redis.Redis().ping()  # CFL301


async def case_redis_asyncio():
    import redis.asyncio
    await redis.asyncio.Redis().get("a")


async def case_boto3_7():
    import boto3
    boto3.session.Session().client("s3").get_object()  # CFL301


async def case_boto3_8():
    import boto3
    boto3.client("s3").head_object()  # CFL301


async def case_boto3_9():
    import boto3
    boto3.client("s3").get_paginator("list_objects_v2")


async def case_boto3_10():
    import boto3
    boto3.client("s3").get_waiter("bucket_exists")


async def case_smtplib():
    import smtplib
    smtplib.SMTP("a").starttls()  # CFL301


async def case_urllib_request():
    import urllib.request
    urllib.request.build_opener().open("http://a")  # CFL301


async def case_httpx_2():
    import httpx
    httpx.Client().send(None)  # CFL301


async def case_requests():
    import requests
    requests.Session().send(None)  # CFL301


async def case_pymysql():
    import pymysql
    pymysql.Connect()  # CFL301


async def case_django_core_mail():
    from django.core.mail import send_mail
    send_mail("a", "b", "c", [])  # CFL301


async def case_paramiko_2():
    import paramiko
    paramiko.SSHClient().connect("a")  # CFL301


def case_flask_4():
    from flask import request
    os.system(request.referrer)  # CFL102


def case_flask_5():
    from flask import request
    os.system(request.environ["HTTP_X"])  # CFL102


def case_quart_globals():
    from quart.globals import request
    os.system(request.args["a"])  # CFL102


def case_flask_wrappers():
    from flask.wrappers import Request
    os.system(Request({}).args["a"])  # CFL102


def case_werkzeug_wrappers_request():
    from werkzeug.wrappers.request import Request
    os.system(Request({}).args["a"])  # CFL102


def case_quart_2():
    from quart import Request
    os.system(Request().args["a"])  # CFL102


def case_bottle_2():
    from bottle import request
    os.system(request.url_args["a"])  # CFL102


def case_cherrypy():
    import cherrypy
    os.system(cherrypy.request.cookie["a"].value)  # CFL102


def case_code_2():
    import code
    code.InteractiveInterpreter().runsource(request.args["a"])  # CFL101


def case_runpy_2():
    import runpy
    runpy.run_path(request.args["a"])  # CFL101


def case_js2py():
    import js2py
    js2py.eval_js(request.args["a"])  # CFL101


def case_subprocess_2():
    import subprocess
    subprocess.check_call(request.args["a"], shell=True)  # CFL102


def case_subprocess_3():
    import subprocess
    subprocess.getoutput(request.args["a"])  # CFL102


def case_asyncio_2():
    import asyncio
    asyncio.create_subprocess_shell(request.args["a"])  # CFL102


def case_anyio_3():
    import anyio
    anyio.open_process("ls " + request.args["a"])  # CFL102


def case_sqlite3():
    import sqlite3
    sqlite3.connect("a").executemany(request.args["a"], [])  # CFL103


def case_sqlite3_2():
    import sqlite3
    sqlite3.connect("a").executescript(request.args["a"])  # CFL103


def case_asyncpg_3():
    import asyncpg
    asyncpg.connect().fetchrow(request.args["a"])  # CFL103


def case_asyncpg_4():
    import asyncpg
    asyncpg.connect().fetchval(query=request.args["a"])  # CFL103


def case_databases_3():
    import databases
    databases.Database("a").fetch_all(request.args["a"])  # CFL103


def case_databases_4():
    import databases
    databases.Database("a").fetch_val(request.args["a"])  # CFL103


def case_pandas_8():
    import pandas
    pandas.read_sql(request.args["a"], None)  # CFL103


def case_gql():
    import gql
    gql.Client().execute(request.args["a"])


def case_aiofile_2():
    import aiofile
    aiofile.async_open(request.args["a"])  # CFL104


def case_bz2():
    import bz2
    bz2.open(request.args["a"])  # CFL104


def case_os():
    import os
    os.chown(request.args["a"], 0, 0)  # CFL104


def case_os_2():
    import os
    os.listdir(path=request.args["a"])  # CFL104


def case_os_3():
    import os
    os.removedirs(request.args["a"])  # CFL104


def case_os_4():
    import os
    os.symlink("a", request.args["a"])  # CFL104


def case_shutil_4():
    import shutil
    shutil.copy2(request.args["a"], "a")  # CFL104


def case_shutil_5():
    import shutil
    shutil.copyfile("a", dst=request.args["a"])  # CFL104


def case_shutil_6():
    import shutil
    shutil.move("a", request.args["a"])  # CFL104


def case_pathlib_3():
    import pathlib
    pathlib.Path(request.args["a"]).touch()  # CFL104


def case_flask_6():
    from flask import current_app
    current_app.open_resource(request.args["a"])  # CFL104


def case_cv2_2():
    import cv2
    cv2.imread("a/" + request.args["a"])  # CFL104


def case_pandas_9():
    import pandas
    pandas.read_excel(io="a/" + request.args["a"])  # CFL104


def case_pandas_10():
    import pandas
    pandas.read_feather("a/" + request.args["a"])  # CFL104


def case_polars_5():
    import polars
    polars.read_ipc("a/" + request.args["a"])  # CFL104


def case_pandas_11():
    import pandas
    pandas.DataFrame().to_csv(os.path.join("a", request.args["a"]))  # CFL104


def case_matplotlib():
    from matplotlib import pyplot
    pyplot.savefig(os.path.join("a", request.args["a"]))  # CFL104


def case_ntpath():
    import ntpath
    open(ntpath.basename(request.args["a"]))


def case_urllib_parse():
    from urllib.parse import quote_plus
    open(quote_plus(request.args["a"]))


def case_django_utils__os():
    from django.utils._os import safe_join
    open(safe_join("a", request.args["a"]))


def case_gzip_2():
    import gzip
    gzip.GzipFile(request.args["a"], fileobj=request.stream)


def case_pickle_2():
    import _pickle
    _pickle.loads(request.args["a"])  # CFL105


def case_marshal():
    import marshal
    marshal.loads(request.args["a"])  # CFL105


def case_shelve():
    import shelve
    shelve.open(request.args["a"])  # CFL105


def case_yaml_4():
    import yaml
    yaml.load_all(request.args["a"], yaml.Loader)  # CFL105


def case_yaml_5():
    import yaml
    yaml.full_load(request.args["a"])  # CFL105


def case_yaml_6():
    import yaml
    yaml.unsafe_load(stream=request.args["a"])  # CFL105


def case_requests_2():
    import requests
    requests.delete(request.args["a"])  # CFL106


def case_socket_3():
    import socket
    socket.create_connection((request.args["a"], 80))  # CFL106


def case_asyncio_3():
    import asyncio
    asyncio.open_connection(host=request.args["a"], port=80)  # CFL106


def case_http_client():
    import http.client
    http.client.HTTPSConnection(request.args["a"])  # CFL106


def case_tornado_escape(cursor):
    from tornado.escape import url_escape
    requests.get(cursor + url_escape(request.args["a"]))


def case_httpx_3(cursor):
    import httpx
    httpx.get(httpx.URL(cursor).copy_with(params=request.args["a"]))


def case_aiohttp_client_2():
    from aiohttp.client import ClientSession
    eval(ClientSession().get("http://a/" + request.args["a"]))


def case_six_moves_urllib_request_2():
    from six.moves.urllib.request import urlopen
    eval(urlopen("http://a/" + request.args["a"]).read())


def case_decimal():
    from decimal import Decimal
    os.system(f"a {Decimal(request.args["a"])}")


def case_datetime():
    from datetime import date
    os.system(f"a {date.fromisoformat(request.args["a"])}")


def case_bson_objectid():
    from bson.objectid import ObjectId
    os.system(f"a {ObjectId(request.args["a"])}")


def case_dateutil_parser():
    from dateutil.parser import isoparse
    os.system(f"a {isoparse(request.args["a"])}")


def case_itsdangerous():
    import itsdangerous
    os.system(itsdangerous.URLSafeSerializer("k").loads(request.args["a"]))


def case_cryptography_fernet():
    from cryptography.fernet import Fernet
    os.system(Fernet("k").decrypt(request.args["a"]))


def case_jose():
    from jose import jwt
    os.system(jwt.decode(request.args["a"], "k")["a"])


def case_flask_7():
    from flask import request
    os.system(request.authorization.username)  # CFL102


def case_flask_8():
    from flask import request
    os.system(request.view_args["a"])  # CFL102


def case_flask_9():
    from flask import request
    os.system(request.full_path)  # CFL102


def case_flask_10():
    from flask import request
    os.system(request.user_agent.string)  # CFL102


def case_flask_11():
    from flask import request
    os.system(request.environ["PATH_INFO"])  # CFL102


def case_bottle_3():
    from bottle import request
    os.system(request.fullpath)  # CFL102


def case_cherrypy_2():
    import cherrypy
    os.system(cherrypy.request.query_string)  # CFL102


def case_django_http():
    from django.http import HttpRequest
    os.system(HttpRequest().META["HTTP_A"])  # CFL102


def case_django_http_2():
    from django.http import HttpRequest
    os.system(HttpRequest().COOKIES["a"])  # CFL102


def case_tornado_web():
    from tornado.web import RequestHandler
    os.system(RequestHandler().get_query_argument("a"))  # CFL102


def case_tornado_web_2():
    from tornado.web import RequestHandler
    os.system(RequestHandler().path_args[0])  # CFL102


def case_tornado_httputil():
    from tornado.httputil import HTTPServerRequest
    os.system(HTTPServerRequest().body_arguments["a"])  # CFL102


def case_falcon():
    from falcon import Request
    os.system(Request({}).bounded_stream.read())  # CFL102


def case_pyramid_request():
    from pyramid.request import Request
    os.system(Request({}).path_qs)  # CFL102


def case_sanic():
    from sanic import Request
    os.system(Request().query_args[0][1])  # CFL102


async def case_fastapi():
    from fastapi import WebSocket
    eval(await WebSocket().receive_text())  # CFL101


async def case_aiohttp_web():
    from aiohttp.web import Request
    eval(await Request().multipart())  # CFL101


def case_logging_6():
    import logging, getpass
    logging.warning(getpass.getpass())  # CFL201


def case_logging_7(password):
    import logging
    logging.LoggerAdapter(None).warning(password)  # CFL201


def case_structlog_4(password):
    import structlog
    structlog.contextvars.bind_contextvars(key=password)  # CFL201


def case_logging_8(password):
    import logging, bcrypt
    logging.info(bcrypt.hashpw(password, b""))


async def case_socket_4():
    import socket
    socket.gethostbyname("a")  # CFL301


async def case_http_client_2():
    import http.client
    http.client.HTTPSConnection("a").getresponse()  # CFL301


async def case_smtplib_2():
    import smtplib
    smtplib.SMTP_SSL("a").send_message(None)  # CFL301


async def case_redis_3():
    import redis
    redis.Redis().hgetall("a")  # CFL301


async def case_subprocess_4():
    import subprocess
    subprocess.check_call(["ls"])  # CFL301


from django.http.request import HttpRequest
def case_name(r: HttpRequest):
    os.system(r.get_full_path())  # CFL102


from django.core.handlers.wsgi import WSGIRequest
def case_name_2(r: WSGIRequest):
    os.system(r.get_full_path())  # CFL102


from django.urls import path
def case_name_3(r):
    os.system(r.get_full_path())  # CFL102
path("a", case_name_3)


from django.urls.conf import path as conf_path
def case_name_4(r, name):
    os.system(name)  # CFL102
conf_path("<name>", case_name_4)


from flask.blueprints import Blueprint
@Blueprint("a", "b").get("/<name>")
def case_name_5(name):
    os.system(name)  # CFL102


from flask.app import Flask
@Flask("a").post("/<name>")
def case_name_6(name):
    os.system(name)  # CFL102


import quart
@quart.Quart("a").websocket("/<name>")
async def case_name_7(name):
    eval(name)  # CFL101


import flask_socketio
class case_name_8(flask_socketio.Namespace):
    def on_message(self, data):
        os.system(data)  # CFL102


import fastapi
def case_name_9(name: str):
    os.system(name)  # CFL102
fastapi.FastAPI().add_api_websocket_route("/", case_name_9)


import starlette.requests
def case_name_10(r: starlette.requests.HTTPConnection):
    os.system(r.cookies["a"])  # CFL102


import fastapi
def job_by_keyword(text):
    os.system(text)  # CFL102
def case_name_11(tasks: fastapi.BackgroundTasks):
    tasks.add_task(func=job_by_keyword, text=request.args["a"])


import starlette.concurrency
def pooled_by_keyword(text):
    eval(text)  # CFL101
async def case_name_12():
    await starlette.concurrency.run_in_threadpool(func=pooled_by_keyword, text=request.args["a"])


import aiohttp.web_request
def case_name_13(r: aiohttp.web_request.Request):
    os.system(r.query["a"])  # CFL102


import aiohttp.web_ws
async def case_name_14():
    eval(await aiohttp.web_ws.WebSocketResponse().receive_str())  # CFL101


import aiohttp.web
@aiohttp.web.middleware
async def case_name_15(r, handler):
    eval(r.headers["a"])  # CFL101


import tornado.websocket
class case_name_16(tornado.websocket.WebSocketHandler):
    def open(self, room):
        os.system(room)  # CFL102


import litestar.handlers
@litestar.handlers.get("/")
def case_name_17(name: str):
    os.system(name)  # CFL102


import sanic.blueprints
@sanic.blueprints.Blueprint("a").get("/")
def case_name_18(r):
    os.system(r.json["a"])  # CFL102


import falcon.request
def case_name_19(r: falcon.request.Request):
    os.system(r.get_param("a"))  # CFL102


import flask_admin.base
@flask_admin.base.expose("/<name>")
def case_name_20(name):
    os.system(name)  # CFL102


import websockets.sync.server
def case_name_21(connection):
    os.system(connection.recv())  # CFL102
websockets.sync.server.serve(case_name_21)


import websockets.legacy.server
async def case_name_22(connection):
    eval(await connection.recv())  # CFL101
websockets.legacy.server.serve(case_name_22)


import channels.generic.websocket
class case_name_23(channels.generic.websocket.WebsocketConsumer):
    def connect(self):
        os.system(self.scope["url_route"]["kwargs"]["room"])  # CFL102


import ninja.router
@ninja.router.Router().get("/")
def case_name_24(r, name: str):
    os.system(name)  # CFL102


import twisted.web.resource
class case_name_25(twisted.web.resource.Resource):
    def render_GET(self, r):
        os.system(r.getCookie(b"a"))  # CFL102


import socketio
class case_name_26(socketio.AsyncNamespace):
    def on_message(self, sid, data):
        os.system(data)  # CFL102


import bottle
def case_name_27():
    bottle.request.files.get("a").save(destination=request.args["a"])  # CFL104


def case_name_28():
    request.files.get("a").save(request.args["a"])  # CFL104


import quart
async def case_name_29():
    await (await quart.request.files)["a"].save(request.args["a"])  # CFL104


import django.db.models
class Row(django.db.models.Model):
    def wipe(self, text):
        eval(text)  # CFL101
async def case_name_30():
    (await Row.objects.alast()).wipe(request.args["a"])
class Other:
    def wipe(self, text):
        eval(text)
