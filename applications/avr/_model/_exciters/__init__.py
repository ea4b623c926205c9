"""The exciters, one a file. To add one, write its file and import it here.

An exciter reads `error`, the terminal voltage `V`, the field current `IFD` and the machine's `Vd`, `Vq`,
`Id` and `Iq`. It defines the field voltage `EFD`, and `noise_gain`, its regulator's gain at high frequency.
Its field `TR`, if it has one, is the sensor's lag.
"""

from ._ac7b import ac7b
from ._ac8b import ac8b
from ._esac1a import esac1a
from ._esac6a import esac6a
from ._esac8b import esac8b
from ._esdc1a import esdc1a
from ._esst1a import esst1a
from ._esst3a import esst3a
from ._esst4b import esst4b
from ._exac1 import exac1
from ._exac2 import exac2
from ._expic1 import expic1
from ._exst1 import exst1
from ._ieeet1 import ieeet1
from ._ieeet2 import ieeet2
from ._parts import rotating_exciter
from ._scrx import scrx
from ._sexs import sexs
