"""Watch Algorithm 1 build the robust auction for two buyers and two priors."""

from robauction.paper.examples import LONGER_RUN
from robauction.priors.gallery import EXAMPLES
from robauction.ui import page
from robauction.ui.inside import algorithm1, formulas
from robauction.ui.inside.source import heading_with_scenario

page.start()
examples = [LONGER_RUN, EXAMPLES["algorithm1"].scenario]
scenario = heading_with_scenario("algorithm1", algorithm1.obstacle, examples)
formulas.show(formulas.BALANCING)
algorithm1.player(scenario)
page.next_steps(network="Where do the payments come from?", lesson_two_priors="When do two priors need balancing?")
