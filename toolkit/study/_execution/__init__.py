"""Carrying out a study's runs, and storing each as it ends."""

from ._folder import EXPORT, PLAN, REPORT, TABLES, Folder, claim
from ._record import Record, RunKey
from ._schedule import runner
from ._trial import Trial
