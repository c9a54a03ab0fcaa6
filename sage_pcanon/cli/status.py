"""The exit statuses of ``sage-pcanon``."""

from enum import IntEnum


class Status(IntEnum):
    OK = 0
    FAILED = 1  # tables differ, or a check failed
    BAD_INPUT = 2
    LIMIT = 75  # time, memory or SIGTERM; EX_TEMPFAIL, which asks a scheduler to try again
    # What a shell reports for a program that SIGINT or SIGPIPE has ended.
    INTERRUPTED = 130
    PIPE_CLOSED = 141
