# The public names. `__init__.py` reads this list, and loads each on first use.
# `Phylo` is left out, so that `from nj_ordered import *` does not hide a script's `Bio.Phylo`.

from . import combinatorics as combinatorics
from . import consensus as consensus
from . import draw as draw
from ._audit.batch import BatchAudit as BatchAudit
from ._audit.batch import FileAudit as FileAudit
from ._audit.batch import SharedTaxa as SharedTaxa
from ._audit.batch import audit_files as audit_files
from ._audit.evidence.bootstrap import Bootstrap as Bootstrap
from ._audit.evidence.edges import Edge as Edge
from ._audit.evidence.location import Margin as Margin
from ._audit.evidence.location import Tie as Tie
from ._audit.evidence.subsets import Subsets as Subsets
from ._audit.evidence.taxa import Taxon as Taxon
from ._audit.questions.answer import Answer as Answer
from ._audit.questions.comparison import TreeComparison as TreeComparison
from ._audit.questions.spread import PairDistance as PairDistance
from ._audit.result import Audit as Audit
from ._audit.run import audit as audit
from ._audit.ties.check import Check as Check
from ._audit.ties.check import check as check
from ._cones.cone import Cone as Cone
from ._cones.explanation import Explanation as Explanation
from ._cones.explanation import Step as Step
from ._cones.explanation import explain as explain
from ._dropin.calculators import DistanceCalculator as DistanceCalculator
from ._dropin.construction import DistanceTreeConstructor as DistanceTreeConstructor
from ._dropin.unchanged import DistanceMatrix as DistanceMatrix
from ._dropin.unchanged import NNITreeSearcher as NNITreeSearcher
from ._dropin.unchanged import ParsimonyScorer as ParsimonyScorer
from ._dropin.unchanged import ParsimonyTreeConstructor as ParsimonyTreeConstructor
from ._dropin.unchanged import Scorer as Scorer
from ._dropin.unchanged import TreeConstructor as TreeConstructor
from ._dropin.unchanged import TreeSearcher as TreeSearcher
from ._dropin.unchanged import _DistanceMatrix as _DistanceMatrix
from ._dropin.unchanged import _Matrix as _Matrix
from ._formats.files import read_distances as read_distances
from ._input.matrix import Distances as Distances
from ._input.matrix import Origin as Origin
from ._input.models import distances as distances
from ._simulation.result import Simulation as Simulation
from ._simulation.sampling import measure_bias as measure_bias
from ._simulation.sampling import simulate as simulate
from ._simulation.statistics import ChiSquare as ChiSquare
from ._simulation.statistics import RepresentativeBias as RepresentativeBias
from ._simulation.statistics import Share as Share
from ._simulation.statistics import VolumeBias as VolumeBias
from ._tree.build import nj as nj
from ._tree.join import Join as Join
from ._tree.ordered_tree import OrderedTree as OrderedTree
from ._tree.phylogram import Phylogram as Phylogram
from ._util.errors import InputError as InputError

__version__: str
