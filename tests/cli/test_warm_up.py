"""What the plugin's setup compiles."""

import subprocess
import sys

# In a process of its own, where no other test has called a kernel.
UNCOMPILED = """
import sys
from numba.core.dispatcher import Dispatcher
from geogrowth.cli import warm_up

warm_up.main()
modules = [module for name, module in sys.modules.items() if name.startswith("geogrowth.")]
kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)}
print(len(kernels), *sorted(k.__name__ for k in kernels if not k.signatures))
"""


def test_the_warm_up_leaves_no_kernel_for_a_first_run_to_compile():
    done = subprocess.run([sys.executable, "-c", UNCOMPILED], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    count, *left_out = done.stdout.splitlines()[-1].split()
    assert int(count) > 30 and not left_out
