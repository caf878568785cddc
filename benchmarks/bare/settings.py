from chanceboard.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare.urls"
