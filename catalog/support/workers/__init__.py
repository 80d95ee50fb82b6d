"""Shares pure computation with other processes, so that a long job uses more than one core.

Start at `sharing.py`. multiprocessing will not do: the job runner's processes may not start its
children, and those children outlive a parent that is killed.
"""
