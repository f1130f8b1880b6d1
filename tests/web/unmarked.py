"""Finds English in Python source that a user could meet, and that xgettext would pass over."""

import ast
import re

MARKS = re.compile(r"_|n?p?gettext(_lazy|_noop)?")
#: Whatever these are given is shown. Elsewhere, only a whole sentence is taken for a message.
SHOWING = re.compile(
    r"InputError|Unclear|Advice|Choice|ValidationError|progress|error|add_error|warning|success"
    r"|refuse|refuse_columns|leave_out|whole_number|require_memory|require_time"
)
BLANK = re.compile(r"\{.*?\}")


def messages_in(source):
    """Each unmarked message, with {} for its blanks."""
    return list(_messages(ast.parse(source), shown=False))


def _messages(node, shown):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.keyword) and node.arg in ("help", "help_text"):
        return
    if isinstance(node, ast.Call):
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        if MARKS.fullmatch(name) or ast.unparse(node.func).startswith("log."):
            return
        shown = shown or bool(SHOWING.fullmatch(name))
    if isinstance(node, ast.JoinedStr | ast.Constant):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(x.value) if isinstance(x, ast.Constant) else "{}" for x in parts)
        if re.search(r"[A-Za-z]+,? [a-z]{2,}", text) and (shown or text.endswith(".")):
            yield text.strip()
        return
    for child in ast.iter_child_nodes(node):
        yield from _messages(child, shown)


#: English on purpose: the paths that start so, each with how its messages start ("" for all).
ENGLISH = {
    # Only a program that calls the solver can meet these.
    "solver/algorithms/observed.py": ("Give cascades as",),
    "solver/algorithms/options.py": ("{} must be true", "{} must be a function", "Asked often"),
    "solver/algorithms/quantiles/costs.py": ("Give costs as",),
    "solver/constraints.py": ("Give ", "A person's weight must be a number"),
    "solver/diffusion/": ("The model must be", "The model {} has no", "A triggering"),
    "solver/inputs.py": "",
    "solver/learning/estimate.py": ("Whether someone", "`{}` needs"),
    "solver/network.py": (
        "Every tie",
        "Give a",
        "Two people",
        "The ends",
        "The weight",
        "There are",
    ),
    "solver/survey/answers.py": "",
    "solver/survey/coins.py": ("There are {} people",),
    "solver/survey/design.py": ("Ties are", "The interview mode"),
    "solver/survey/plans.py": ("The way of working",),
    "solver/survey/pooling/": (
        "The column",
        "A name under",
        "Give the number",
        "The number of peo",
    ),
    "solver/survey/rehearsal.py": ("The names and",),
    "solver/survey/sketch.py": ("An initial node",),
    "solver/survey/waves.py": ("A wave is",),
    "solver/survey/ways.py": ("The number of phones",),
    "solver/threads.py": "",
    # Commands, and setting up a server.
    "surveyplan/cli.py": "",
    "surveyplan/commands.py": "",
    "surveyplan/demo/": "",
    "surveyplan/exchange/exports.py": ("There is no export",),
    "surveyplan/exchange/imports.py": ("“{}” (--{})",),
    "surveyplan/exchange/lookup.py": "",
    "surveyplan/files/flags.py": "",
    "surveyplan/files/rosters.py": ("(--column",),
    "surveyplan/files/writing.py": ("A table is written",),
    "surveyplan/management/": "",
    "surveyplan/seeds/from_network/flags.py": "",
    "surveyplan/server/": "",
    "surveyplan/settings/": "",
    # The API. Pages have their own words for these, and so has the phone app.
    "surveyplan/fieldwork/assignments/holdups.py": "",
    "surveyplan/fieldwork/review/quality.py": ("The share to check",),
    "surveyplan/interviews/phone/enrolment.py": ("This code",),
    "surveyplan/interviews/phone/shell.py": ("Interviews for",),
    "surveyplan/seeds/runs.py": ("There is no such",),
    "surveyplan/studies/accounts/rate_limits.py": ("Too many requests",),
    "surveyplan/studies/job_access.py": ("There is no such",),
    # The codebooks of exported data.
    "surveyplan/exchange/sharing.py": "",
    "surveyplan/studies/questions/tables.py": "",
}


def is_meant_to_be_english(path, message):
    return any(path.startswith(at) and message.startswith(how) for at, how in ENGLISH.items())
