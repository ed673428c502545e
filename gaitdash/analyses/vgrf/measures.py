"""The columns of the force tables."""

from gaitdash.recording.measures import Measure

PREDICTED = Measure("predicted_bw", "Predicted vertical force", "body weights")
MEASURED = Measure("measured_bw", "Measured vertical force", "body weights")
PEAK = Measure("predicted_peak_bw", "Predicted peak force", "body weights", digits=1)
R2 = Measure(
    "r2", "R²", "", 3, description="Share of the measured force's variance that is predicted"
)
NRMSE = Measure("nrmse_pct", "NRMSE", "%", 1, description="RMS error over the measured range")
RMSE = Measure("rmse_bw", "Force error", "body weights", description="Root mean square error")
CONTACT = Measure("contact_error_s", "Initial contact error", "s", 0, 1000, "ms")
OFF = Measure("off_error_s", "Foot-off error", "s", 0, 1000, "ms")
MISSED = Measure("missed", "Missed events", digits=0)
EXTRA = Measure("extra", "Extra events", digits=0)
CRISPNESS = Measure(
    "crispness",
    "Stance clarity",
    description="One minus twice the RMS distance of the stance output from the nearer of 0 and 1",
)

MEASURES = (PREDICTED, MEASURED, PEAK, R2, NRMSE, RMSE, CONTACT, OFF, MISSED, EXTRA, CRISPNESS)
