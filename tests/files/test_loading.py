import base64
import json
import subprocess
import sys
import tracemalloc
import zlib

import pandas as pd
import pytest

import robauction
from robauction.files import share
from tests.support import ROOT

TABLE = pd.DataFrame({"value": [1, 2.5, 4], "Weak": [5, 3, 2], "Strong": [0, 1, 3]})


@pytest.mark.filterwarnings("ignore:The values were taken from the index")
@pytest.mark.parametrize(
    "frame",
    [
        TABLE,
        TABLE.set_index("value"),
        TABLE.set_index("value").rename_axis(None),
        TABLE.iloc[::-1],
        TABLE.set_axis([3, 5, 9]),
    ],
)
def test_a_data_frame_is_a_prior_table(frame):
    scenario = robauction.load(frame)
    assert list(scenario.values) == [1, 2.5, 4] and [prior.name for prior in scenario.priors] == ["Weak", "Strong"]
    assert scenario == robauction.load(TABLE)


@pytest.mark.parametrize(
    "path", ["a\0b.csv", "\ud800.csv", "x" * 100_000, "", ".", 3, None, b"priors.csv", TABLE["Weak"]], ids=type
)
def test_a_path_that_is_none_is_refused_briefly(path):
    with pytest.raises(robauction.InputError) as refusal:
        robauction.load(path)
    assert len(str(refusal.value).encode()) < 400


def test_importing_loads_no_reader_of_tables():
    script = "import sys, robauction; print({'pandas', 'psutil', 'python_calamine', 'xlrd'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "set()"


@pytest.mark.parametrize(
    "huge", [{"unit": "x" * 7_000_000}, {"priors": [{}] * 1_900_000}, {"values": [[]] * 1_900_000}]
)
def test_a_small_link_cannot_unpack_into_much_memory(huge):
    content = json.dumps({"values": [1, 2], "priors": [{"name": "A", "probabilities": [1, 1]}]} | huge).encode()
    token = share.PREFIX + base64.urlsafe_b64encode(zlib.compress(content)).decode()
    tracemalloc.start()
    try:
        with pytest.raises(robauction.TooLargeError) as refusal:
            share.from_token(token)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50e6 and len(str(refusal.value)) < 300
