"""The exit statuses of ``sage-pcanon``."""

from enum import IntEnum


class Status(IntEnum):
    OK = 0
    FAILED = 1  # tables differ, or a check failed
    BAD_INPUT = 2
    LIMIT = 3  # time, memory or SIGTERM
    # What a shell reports for a program that SIGINT or SIGPIPE has ended.
    INTERRUPTED = 130
    PIPE_CLOSED = 141
