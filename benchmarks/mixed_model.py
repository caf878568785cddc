"""The UK tariff's model as a statsmodels user would fit it. Also a command: give it the survey."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.mixed_linear_model import MixedLM


def design(survey: Path) -> tuple[Any, Any, Any]:
    rows = pd.read_csv(survey).dropna()
    levels = rows["healthstate"].to_numpy(int)[:, None] // 10 ** np.arange(4, -1, -1) % 10
    ill, worst = (levels > 1).any(axis=1), (levels == 3).any(axis=1)
    terms = np.column_stack([ill, levels == 2, levels == 3, worst]).astype(float)
    return 1 - rows["tto"].to_numpy(), terms, rows["ID"].to_numpy()


def fit(loss: Any, terms: Any, respondents: Any) -> Any:
    return MixedLM(loss, terms, respondents).fit(reml=False).fe_params


if __name__ == "__main__":
    print(fit(*design(Path(sys.argv[1]))))
