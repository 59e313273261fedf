import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfl_analysis.cli.solve import solve
from cfl_analysis.errors import CflError

SAMPLES = Path(__file__).parents[2] / "samples" / "graphs"
CALL_SITES = str(SAMPLES / "call-sites.txt")


def run(*arguments, given=None):
    result = CliRunner().invoke(solve, arguments, input=given, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_pairs_come_sorted_one_a_line():
    assert run("-", given="10 2 (\n2 9 )\n") == "2\t2\n9\t9\n10\t9\n10\t10\n"


@pytest.mark.parametrize("language", ["dyck", "semi-dyck"])
@pytest.mark.parametrize("cost", ["0", "+1", "-1"])
def test_every_algorithm_prints_the_same_bytes(language, cost):
    question = str(SAMPLES / "two-cycles.txt"), "--language", language, "--cost", cost, "--witness"
    expected = run(*question)
    assert "\t" in expected
    for algorithm in ("summaries", "doubling", "sign-closure"):
        assert run(*question, "--algorithm", algorithm) == expected


def test_count_from_and_to():
    assert run(str(SAMPLES / "two-cycles.txt"), "--count") == "17\n"
    assert run(CALL_SITES, "--from", "input", "--to", "a", "--to", "b") == "input\ta\n"
    assert run(CALL_SITES, "--from", "input", "--to", "b", "--count") == "0\n"
    assert run(CALL_SITES, "--from", "input", "--to", "b", "--count", "--one-kind") == "1\n"


def test_a_witness_is_an_edge_list_under_its_pair():
    assert run(CALL_SITES, "--from", "input", "--to", "a", "--witness") == (
        "input\ta\n    input text call 1\n    text result flow\n    result a return 1\n"
    )


def test_json():
    assert json.loads(run(CALL_SITES, "--from", "input", "--format", "json")) == {
        "version": 1,
        "language": "dyck",
        "cost": 0,
        "count": 2,
        "pairs": [{"source": "input", "sink": "a"}, {"source": "input", "sink": "input"}],
    }
    report = json.loads(run("-", "--cost", "-1", "--format", "json", "--witness", given='" v )'))
    step = {"from": '"', "to": "v", "label": "return", "site": None}
    assert report["pairs"] == [{"source": '"', "sink": "v", "steps": [step]}]
    assert json.loads(run("-", "--cost", "1", "--format", "json", given="u v 0"))["pairs"] == []


def test_output_to_a_file(tmp_path):
    assert run(CALL_SITES, "--to", "b", "-o", str(tmp_path / "pairs")) == ""
    assert (tmp_path / "pairs").read_text() == "b\tb\nfixed\tb\n"


@pytest.mark.parametrize("options", [(), ("--witness",), ("--witness", "--format", "json")])
def test_names_cannot_act_on_a_terminal(options):
    printed = run("-", "--cost", "+1", *options, given="\x1b[2J \u202ev call \x07\n")
    assert "[2J" in printed
    assert not {"\x1b", "\u202e", "\x07"} & set(printed)


def test_an_empty_graph_gets_a_warning():
    result = CliRunner().invoke(solve, ["-"], input="# nothing\n")
    assert result.exit_code == 0
    assert "standard input has no edges" in result.output


def test_count_and_witness_exclude_each_other():
    with pytest.raises(CflError, match="drop one"):
        run(CALL_SITES, "--count", "--witness")


def test_the_command_imports_neither_networkx_nor_libcst():
    program = (
        "import sys; from cfl_analysis.cli.solve import solve\n"
        "assert 'numpy' not in sys.modules\n"
        "solve.main(sys.argv[1:], standalone_mode=False)\n"
        "print({'networkx', 'libcst'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, CALL_SITES, "--count"]
    assert subprocess.check_output(command, text=True).split() == ["9", "set()"]


def test_the_options_for_jobs_and_the_cache_change_nothing():
    assert run(CALL_SITES, "--no-cache", "-j", "2", "--cache-dir", "none") == run(CALL_SITES)
