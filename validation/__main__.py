"""Rewrites docs/validation.md: python -m validation [PART ...]"""

from functools import partial

from benchmarks.page import DOCS, rewrite
from validation.parts import PARTS, section

INTRODUCTION = """
# Validation

`make validate` writes this page from the code in `validation/`. It sets each source paper's headline
results beside ours, including those that do not reproduce. No public recording of toddlers, or of
children running, was found: those cases rest on simulation alone.

## The reference recordings

They are public, and not part of this repository. Set `GAITDASH_DATA` to a folder with these
subfolders; tests that need them skip without it.

| Folder | Content | Made by | Stated licence |
| --- | --- | --- | --- |
| `running`, `running-text` | 12 runners at three speeds | Fukuchi, Fukuchi and Duarte 2017, doi:10.7717/peerj.3298 | CC BY 4.0, as third parties report it |
| `walking-adults` | 12 adults, overground | Schreiber and Moissenet 2019, doi:10.1038/s41597-019-0124-4 | CC BY 4.0, as third parties report it |
| `children/stride-times` | Contact times of 33 children | Hausdorff et al. 1999, doi:10.1152/jappl.1999.86.3.1040, on PhysioNet | ODC-By, as third parties report it |
| `walking-young` | 7 walkers of children's size | biomechZoo's sample study | MIT |
| `walking-treadmill` | 4 recordings | gaitalytics; Fukuchi et al. 2018; Moore et al. 2015; Bruijn | MIT; CC BY 4.0; CC0; GPL-3.0 |
| `other-labs` | 7 walks, with Parkinson's disease, a stroke and a stumble among them | Shida et al. 2023; van der Zee et al.; Fukuchi et al. 2018; Van Criekinge et al. 2023; opensim-jam; RTOSIM; Kinetics Toolkit | MIT (gaitkit's copies); Apache-2.0 |
| `gait-model` | Statics, walks and two turns with Plug-in Gait's outputs, and OpenSim's angles | biomechZoo; C3D-parser; OpenMA; A. Fox | MIT; Apache-2.0; none; none |
| `norms` | Published curves and parameters, and the GDI's basis and controls | Schwartz, Rozumalski and Trost 2008; Schwartz and Rozumalski 2008; Pinzone et al. 2014; Children's Hospital Colorado; A. Gouelle; a summary of Van Criekinge et al. 2023 | None seen for the journals' supplements; MIT (Colorado); CC BY-SA 4.0 (Gouelle) |
| `children` | Spatiotemporal parameters, with ages | Pinzone et al. 2014; Lencioni et al. 2019 | None seen |
| `emg` | Raw EMG, envelopes and published synergies | Santuz (musclesyneRgies); Rajagopal et al. 2016; CEINMS-RT | MIT; none; Apache-2.0 |
| `accelerometer` | 18 trials of 5 adults | Bach, Dominici and Daffertshofer 2022, doi:10.3389/fspor.2022.1037438 | GPL-3.0 |
| `formats` | 60 vendor files | c3d.org, and the test files of open readers | per file |
| `expected` | Values from R and from separate scripts | | |
"""  # noqa: E501

if __name__ == "__main__":
    rewrite(DOCS / "validation.md", INTRODUCTION, {name: partial(section, name) for name in PARTS})
