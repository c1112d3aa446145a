namespace HeadGateway.Pipeline.Learning;

/// <summary>A label's distribution, and how likely the label is beforehand relative to the others.</summary>
internal sealed record GaussianClass(string Label, Gaussian Distribution, double Weight = 1);

/// <summary>The highest weighted density wins, unless every class is beyond <paramref name="farthestSquared"/>.</summary>
internal sealed class GaussianClassifier(GaussianClass[] classes, double farthestSquared = double.PositiveInfinity)
    : Classifier(Array.ConvertAll(classes, known => known.Label))
{
    private readonly double[] _logPeaks =
        Array.ConvertAll(classes, known => known.Distribution.LogPeakDensity + Math.Log(known.Weight));

    protected override bool Score(ReadOnlySpan<double> features, Span<double> probabilities)
    {
        double nearestSquared = double.PositiveInfinity;
        for (int i = 0; i < classes.Length; i++)
        {
            double squared = classes[i].Distribution.SquaredDistance(features);
            nearestSquared = Math.Min(nearestSquared, squared);
            probabilities[i] = _logPeaks[i] - (squared / 2);
        }

        Normalise(probabilities);
        return nearestSquared < farthestSquared;
    }
}
