"""The workbench's long work, queued through Huey and done by other processes.

The queue and each job's progress are files of their own, since on SQLite a long publish keeps
every other writer waiting. Start at `running.py`; `work.py` has the kinds of job.
"""

from workbench.jobs.running import find, recent, run_forever, start, wait_briefly
from workbench.jobs.store import Job, State
