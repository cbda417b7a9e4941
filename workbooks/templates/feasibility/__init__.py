"""The feasibility template: from rainfall to equity IRR."""

from headrace.workbooks.declare import Template
from headrace.workbooks.templates.feasibility.accounts import ACCOUNTS
from headrace.workbooks.templates.feasibility.cash_flow import CASH_FLOW
from headrace.workbooks.templates.feasibility.checks import CHECKS
from headrace.workbooks.templates.feasibility.claims import CLAIMS_SHEET
from headrace.workbooks.templates.feasibility.cost_plus import COST_PLUS
from headrace.workbooks.templates.feasibility.deal_inputs import DEAL
from headrace.workbooks.templates.feasibility.deal_workings import DEAL_WORKINGS
from headrace.workbooks.templates.feasibility.droughts import DROUGHTS
from headrace.workbooks.templates.feasibility.energy import ENERGY
from headrace.workbooks.templates.feasibility.examples import EXAMPLES
from headrace.workbooks.templates.feasibility.finance_inputs import FINANCE
from headrace.workbooks.templates.feasibility.finance_methods import FINANCE_METHODS
from headrace.workbooks.templates.feasibility.finance_upgrades import FINANCE_CAUTIONS, FINANCE_UPGRADES
from headrace.workbooks.templates.feasibility.funding import FUNDING
from headrace.workbooks.templates.feasibility.model import MODEL
from headrace.workbooks.templates.feasibility.reported import REPORTED
from headrace.workbooks.templates.feasibility.returns import RETURNS
from headrace.workbooks.templates.feasibility.sensitivity import MONTE_CARLO, RUN_MONTE_CARLO, SENSITIVITY
from headrace.workbooks.templates.feasibility.site_inputs import FLOW_RECORD, SITE
from headrace.workbooks.templates.feasibility.site_methods import SITE_METHODS
from headrace.workbooks.templates.feasibility.site_upgrades import SITE_CAUTIONS, SITE_UPGRADES
from headrace.workbooks.templates.feasibility.summary import SUMMARY
from headrace.workbooks.templates.feasibility.yearly_inputs import BY_YEAR

TEMPLATE = Template(
    "feasibility",
    "Feasibility",
    "Flow, energy, cash flow and returns of a run-of-river scheme.",
    [
        SUMMARY,
        SITE,
        FLOW_RECORD,
        FINANCE,
        BY_YEAR,
        DEAL,
        CLAIMS_SHEET,
        ENERGY,
        ACCOUNTS,
        CASH_FLOW,
        DEAL_WORKINGS,
        RETURNS,
        FUNDING,
        DROUGHTS,
        COST_PLUS,
        SENSITIVITY,
        MONTE_CARLO,
        MODEL,
    ],
    EXAMPLES,
    CHECKS,
    [RUN_MONTE_CARLO],
    format=2,
    upgrades=[*SITE_UPGRADES, *FINANCE_UPGRADES],
    cautions=[*SITE_CAUTIONS, *FINANCE_CAUTIONS],
    methods=[*SITE_METHODS, *FINANCE_METHODS],
    reported=REPORTED,
)
