"""Jobs made by editing a composed config, which is many times quicker than composing each."""

from copy import deepcopy
from dataclasses import replace
from functools import cache

import yaml

from splashdown.config.compose import compose_jobs, restore_job


@cache
def composed(*overrides):
    return compose_jobs(list(overrides))[0]


def with_values(job, values):
    """The job with these dotted keys changed, as if they had been typed."""
    config = deepcopy(job.config)
    for key, value in values.items():
        *path, name = (int(step) if step.isdecimal() else step for step in key.split("."))
        node = config
        for step in path:
            node = node[step]
        node[name] = value
    typed = tuple(f"{key}={value}" for key, value in values.items())
    return replace(restore_job(config, job.inputs, job.output), overrides=typed)


def edited(arguments):
    """The job of "group=choice dotted.key=value ...". A list's item goes by its position."""
    pairs = dict(word.split("=") for word in arguments.split())
    job = composed(*(f"{group}={choice}" for group, choice in pairs.items() if "." not in group))
    return with_values(
        job, {key: yaml.safe_load(text) for key, text in pairs.items() if "." in key}
    )
