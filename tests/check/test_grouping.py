"""A blocking client that is used throughout makes one finding, after comments and the baseline."""

import json

import cfl_analysis as cfl
from cfl_analysis.linters.session import findings_in

HEAD = "import time\nfrom sqlalchemy.orm import Session\n"


def views(count, call="db.commit()", name="view"):
    return "".join(f"async def {name}{n}(db: Session):\n    {call}\n" for n in range(count))


def lines(findings):
    return sorted(p.line for each in findings for p in (each.location, *each.others))


def test_past_the_limit_they_are_one_that_lists_every_place(tree):
    tree({"app.py": HEAD + views(24)})
    assert len(cfl.check()) == 24
    tree({"app.py": HEAD + views(25) + views(30, "time.sleep(1)", "sleeper")})
    first, *sleepers = cfl.check()
    assert lines([first]) == list(range(4, 53, 2))
    assert first.message.endswith("; sqlalchemy is used so in 24 more places")
    assert len(sleepers) == 30


def test_a_finding_that_already_stands_for_others_keeps_them(tree):
    helper = "def save(db: Session):\n    db.commit()\n"
    tree({"app.py": HEAD + views(25) + views(10, "save(db)", "saver") + helper})
    (finding,) = cfl.check()
    assert lines([finding]) == list(range(4, 73, 2))


def test_an_audit_and_the_linters_show_each(tree):
    tree({"app.py": HEAD + views(30)})
    assert len(cfl.check(doubtful=True)) == len(findings_in("app.py")) == 30


def test_a_comment_silences_only_its_own_place(tree):
    tree({"app.py": HEAD + views(1, "db.commit()  # noqa: CFL301", "first") + views(30)})
    assert lines(cfl.check()) == list(range(6, 65, 2))


def test_a_new_place_is_not_hidden_by_the_baseline(tree, run_cfl):
    tree({"app.py": HEAD + views(30)})
    assert len(json.loads(run_cfl("check", "--format", "json").stdout)["findings"]) == 1
    assert "Accepted 30 findings" in run_cfl("check", "--write-baseline", "old.json").stderr
    tree({"app.py": HEAD + views(31)})
    assert lines(cfl.check(baseline="old.json")) == [64]
