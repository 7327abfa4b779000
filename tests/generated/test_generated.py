"""Generated models obey the laws. `survey.py` tries many more of them."""

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from laws import LAWS
from parts import pairs

QUICK = settings(
    max_examples=12,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("law", LAWS)
@QUICK
@given(pair=pairs())
def test_a_web_and_its_twin(law, pair):
    law(*pair)
