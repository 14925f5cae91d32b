import _thread
import threading
from concurrent.futures import Future

import pytest

from relialib.reporting.processes import first_done


def test_ctrl_c_ends_the_wait_for_a_run_even_if_it_wakes_nobody():
    """That is how Ctrl-C arrives on Windows, and what `interrupt_main` does everywhere."""
    run = Future()
    end_of_run = threading.Timer(60, run.set_result, ["done"])
    end_of_run.start()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        first_done([run])
    end_of_run.cancel()
    assert not run.done()


def test_only_finished_runs_are_returned():
    finished, running = Future(), Future()
    finished.set_result(1)
    assert first_done([finished, running]) == {finished}
    assert first_done([]) == set()
