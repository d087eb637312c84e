"""Every kernel, with the types of its arguments. What each does is said in its source."""

from functools import partial

import numpy as np

from eegreview.kernels.kernel import Array, Kernel

_F1, _F2, _F3, _F4 = (Array(np.float32, ndim) for ndim in (1, 2, 3, 4))
_D1, _D2, _D3 = (Array(np.float64, ndim) for ndim in (1, 2, 3))
_I1, _I2 = (Array(np.int64, ndim) for ndim in (1, 2))

decompose = Kernel("sifting", "decompose", _D2, _D3, int, _D2, _I1)
sift_riding_waves = Kernel("riding_waves", "sift_riding_waves", int, _D2, _I1, _I1)

_seizure = partial(Kernel, "seizure_features")
band_sums = _seizure("band_sums", _F2, int, _F2, _F3, _F2, _F3)
field = _seizure("field", _F3, _I2, float, _F1, _F3)
skew_sums = _seizure("skew_sums", _F2, int, _F3, _F3)
low_power = _seizure("low_power", Array(np.complex64, 2), float, _F2)
with_surroundings = _seizure("with_surroundings", _F3, int, _F4)

_peaks = partial(Kernel, "spike_peaks")
correlate = _peaks("correlate", _F2, _F1, _F2)
mean_sizes = _peaks("mean_sizes", _F2, _I1, _F2)
extremes = _peaks("extremes", _F2, _I1, _F2, _F1, _F1)
flank = _peaks("flank", _F2, int, int, _F2)

_windows = partial(Kernel, "spike_windows")
change_products = _windows("change_products", _F2, _I1, Array(np.uint32, 1), int, _F2, _F3)
mix = _windows("mix", _F2, _I1, _F3, _F3)
sizes_and_jitter = _windows("sizes_and_jitter", _F2, _I1, int, _F2, _F2)
power_around = _windows("power_around", _F2, _I1, _F2, _F3, _F2, _F1)

running_quantile = Kernel("quantiles", "running_quantile", _D2, int, float, _D2, _D2)
sum_leaves = Kernel("trees", "sum_leaves", _F2, _I1, _I1, _D1, _I1, _I1, _D1, _D1, _D2)

KERNELS = [each for each in list(globals().values()) if isinstance(each, Kernel)]
MODULES = sorted({kernel.module for kernel in KERNELS})


def kernels_of(module: str) -> list[Kernel]:
    return [kernel for kernel in KERNELS if kernel.module == module]
