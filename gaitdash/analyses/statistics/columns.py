"""How the columns of the statistics tables are shown."""

from gaitdash.recording.measures import Measure

SPEED = Measure("speed_m_s", "Speed", "m/s")
AGE = Measure("age_years", "Age", "years", 1)
MASS = Measure("mass_kg", "Mass", "kg", 1)
PREDICTORS = (
    SPEED,
    AGE,
    Measure("height_m", "Height", "m"),
    MASS,
    Measure("bmi_kg_m2", "Body mass index", "kg/m²", 1),
)

MEASURES = (
    *PREDICTORS,
    Measure("participants", "Participants", digits=0),
    Measure("estimate", "Estimate", digits=3, description="In the outcome's unit."),
    Measure("se", "Standard error", digits=3),
    Measure("statistic", "Test statistic"),
    Measure("df", "Degrees of freedom", digits=1),
    Measure("df_error", "Error degrees of freedom", digits=1),
    Measure("p", "p-value", digits=3),
    Measure("p_adjusted", "Adjusted p-value", digits=3, description="Within its family of tests."),
    Measure(
        "p_finding",
        "p-value of the finding",
        digits=3,
        description="From a test that counts each participant once, corrected within its family.",
    ),
    Measure("mean_slope", "Mean of the participants' slopes", digits=3),
    Measure("p_slopes", "p-value of the participants' slopes", digits=3),
    Measure("dependent_trials", "Trials that show dependence", digits=0),
    Measure("effect_size", "Effect size"),
    Measure("r", "Correlation"),
    Measure("r_squared", "Variance explained (R²)"),
    Measure("adjusted_r_squared", "Adjusted R²"),
    Measure("sd_between", "SD between participants", digits=3),
    Measure("sd_within", "SD within participants", digits=3),
    Measure("icc", "Intraclass correlation"),
    Measure("bic", "Bayesian information criterion", digits=1),
    Measure("plateau", "Plateau", digits=3),
    Measure("youngest_value", "Value at the youngest age", digits=3),
    Measure("youngest_years", "Youngest age", "years", 1),
    Measure("time_constant_years", "Time constant", "years", 1),
    Measure("bias", "Mean difference", digits=3),
    Measure("limit_low", "Lower limit of agreement", digits=3),
    Measure("limit_high", "Upper limit of agreement", digits=3),
)
