using HeadGateway.Pipeline.Learning;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Posture;

/// <summary>After Washizawa et al.: a normal distribution for each taught posture, on its principal components.</summary>
internal sealed class PaperPostureMethod(double keptVariance) : PostureMethod
{
    // Without the samples' noise, one component would hold nearly all of a posture's variance, and the rest be dropped.
    public override bool Averages => false;

    public override (double Sagittal, double Frontal) Features(BackAngles angles, BackAngles upright)
    {
        (double sagittalDeg, double frontalDeg) = angles.ByThePaper(upright);
        return (double.DegreesToRadians(sagittalDeg), double.DegreesToRadians(frontalDeg));
    }

    // With upright alone, everything would be upright.
    public override Classifier? Fit(Examples[] taught, IReadOnlyList<Placement> sensors) =>
        taught.Length < 2 ? null : new GaussianClassifier(Array.ConvertAll(taught, ClassOf));

    private GaussianClass ClassOf(Examples posture)
    {
        var (mean, covariance) = Gaussian.Moments(posture.Points);
        return new GaussianClass(posture.Label, new Gaussian(mean, covariance, keptVariance));
    }
}
