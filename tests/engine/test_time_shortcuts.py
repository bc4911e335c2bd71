"""The prefilter has a pattern for each shape of duration. None may lose what a whole read finds."""

from textwrap import indent

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import findings


def filled(templates, **fillings):
    return st.builds(str.format, st.sampled_from(templates), **fillings)


def one_of(*texts):
    return st.sampled_from(texts)


number = one_of("7", "7.5", "1,500", "two", "One", "**7**", "7e3", "2^4", "½", ".5", "~7", "1/2")
unit = one_of("s", "ms", "sec", "Seconds", "minutes", "min", "h", "hours", "day", "µs", "weeks")
duration = filled(
    ["{n} {u}", "{n}{u}", "{n}-{u}", "{n}\u00a0{u}", "about {n} {u}", "{n}  {u}"], n=number, u=unit
)
sentence = filled(
    [
        *("It lasts 5400 seconds ({d}).", "It lasts {d} (i.e. 90 minutes).", "5400 s\n({d})"),
        *("Defaults to {d}.", "(default: {d})", "{d} by default.", "In {u}. Default: {n}"),
        *("How long to wait, in {u}.", "`idle_ms` defaults to {d}.", "[default={d}]"),
        *("The default value is `{n}`.", "{d} (default)", "By default, `idle_ms` is {d}."),
    ],
    d=duration,
    n=number,
    u=unit,
)
name = one_of("idle_ms", "idleSeconds", "IDLE_S", "self.idle_ns", "idle_minutes", "idle")
value = name | one_of(
    *("time.time() - began", "time.monotonic_ns()", "7500", "3 * 60", "span.total_seconds()"),
    *("timedelta(hours=2)", "idle_s * 1000", "idle_s / (1e3)", "1_000*idle_s", "idle_s * KILO"),
    *("KILO * idle_s", "idle_s * k", "(time.time)()", "span.total_seconds ()"),
    *("clock()", "conf['idle_s']", "max(idle_s, 1)", "idle_s // 60", "idle_s * 0.001"),
)
statement = filled(
    [
        *("{a} = {v}", "{a} += {v}", "{a} = {v}  # {d}", "{a} = {v}  #: default: {d}."),
        *("if {a} > {v}: pass", "time.sleep({a})", "timedelta(seconds={a})", "f(idle_ms={v})"),
        *('print(f"took {{{v}}} {u}")', 'log.info("took %.1f{u}", {v})', 'print({v}, "{u}")'),
        *('print("took {{}} {u}".format({v}))', "x = {{'idle_ms': {v}}}", "idle = {v}"),
        *('print("took " + str({v}) + " {u}")', 'print("took %(t)d {u}" % {{"t": {v}}})'),
        *('print(f"{{{v}}}", "{u}")', 'print({v}, "", "{u}")', 'print("%d" % {v}, "{u}:")'),
        *("{a} = (\n    {v}\n)", "{a} = [{v}\n    for _ in x][0]", "{a}: int = {v}"),
        *('add_argument("--idle-ms", default=45, help="""{s}""")', "KILO = k = 1000"),
        'def g(idle_ms=45):\n    """Wait.\n\n    :param idle_ms: {s}\n    """',
    ],
    a=name,
    v=value,
    d=duration,
    u=unit,
    s=sentence,
)
block = st.lists(statement, min_size=1, max_size=3).map("\n".join)
function = block.map(lambda body: "def f(began, idle_s):\n" + indent(body, "    "))
method = function.map(lambda body: "class A:\n" + indent(body, "    "))
imports = one_of("import time\n", "import time\nfrom time import monotonic as clock\n")
program = st.lists(block | function | method, min_size=1, max_size=3).map("\n".join)
entry = filled(
    ["{s}", "## `idle_ms`\n\n{s}", "- `idle_ms`: {s}", "| a | Default |\n|-|-|\n| idle_ms | {d} |"],
    s=sentence,
    d=duration,
)


@given(imports, program)
def test_in_python(head, body):
    text = f"{head}from datetime import timedelta\n{body}\n"
    assert findings(text, "x.py") == findings(text, "x.py", is_exhaustive=True)


@pytest.mark.parametrize(
    "code",
    [
        "def f():\n    lap_ms = (time.time)()\n",
        "def f():\n    lap_ms = time.time ()\n",
        "def f():\n    lap_ms = (time.time  # now\n    )()\n",
        "def f():\n    lap_ms = (\ntime.time()\n)\n",
        'def f():\n    now = time.time()\n    run("""\ndef g(): pass\n""")\n    lap_ms = now\n',
        'class A:\n    def f(self):\n        now = time.time()\n        """\n    def g(): pass\n'
        '        """\n        lap_ms = now\n',
        "class A:\n  def f(self):\n    now = time.time()\n    def g(): pass\n    lap_ms = now\n",
    ],
)
def test_the_layout_of_a_function_hides_no_clock(code):
    assert [each.text for each in findings(f"import time\n{code}", "x.py")] == ["lap_ms"]


@given(entry, one_of("x.md", "x.rst"))
def test_in_a_manual(text, name):
    others = [("app.py", "IDLE_MS = 45\n")]
    whole = findings(f"{text}\n", name, others=others, is_exhaustive=True)
    assert findings(f"{text}\n", name, others=others) == whole
