using HeadGateway.Pipeline.Learning;
using HeadGateway.Pipeline.Samples;
using MathNet.Numerics.LinearAlgebra;

namespace HeadGateway.Pipeline.Posture;

/// <summary>
/// A normal distribution for each of the 13 postures, over the lean away from upright in degrees. A taught posture is
/// centred on its holds. Any other is a broad one about the posture's usual shape, and gives way to the taught ones.
/// </summary>
internal sealed class DefaultPostureMethod : PostureMethod
{
    private const double UprightWeight = 0.3;
    private const double UntaughtWeight = 0.003;

    /// <summary>Among untaught postures, those with both a lean and a curved back, and arching, are the rarer ones.</summary>
    private const double RareShare = 0.4;

    /// <summary>The neck adds this much sagittal spread at C7, and next to none further down.</summary>
    private const double NeckDeg = 2;

    private const double FrontalDeg = 3;

    // A few holds say little about the next one, so a taught posture is widened by what varies in everybody.
    private static readonly Spread Taught = new(SagittalDeg: 3, CommonLeanDeg: 0, Depth: 0.15, SideDepth: 0.2);
    private static readonly Spread Untaught = new(SagittalDeg: 5, CommonLeanDeg: 6, Depth: 0.3, SideDepth: 0.3);

    public override (double Sagittal, double Frontal) Features(BackAngles angles, BackAngles upright)
    {
        (double sagittalDeg, double frontalDeg) = angles.LeanFrom(upright);
        return (sagittalDeg, frontalDeg);
    }

    public override Classifier Fit(Examples[] taught, IReadOnlyList<Placement> sensors)
    {
        double[] heights = [.. sensors.Select(Postures.HeightOf)];
        GaussianClass[] classes = Array.ConvertAll(
            Postures.All, posture => ClassOf(posture, Array.Find(taught, examples => examples.Label == posture), heights));

        // About five standard deviations with one sensor, and more with each further one's two dimensions.
        return new GaussianClassifier(classes, farthestSquared: 12 + (10 * sensors.Count));
    }

    private static GaussianClass ClassOf(string posture, Examples? taught, double[] heights)
    {
        bool isUpright = posture == Postures.Upright;
        if (taught is not null || isUpright)
        {
            var (mean, covariance) = Gaussian.Moments(taught?.Points ?? [new double[2 * heights.Length]]);
            return new(posture, new Gaussian(mean, covariance + Taught.About(mean, heights)), isUpright ? UprightWeight : 1);
        }

        Vector<double> usual = Vector<double>.Build.DenseOfEnumerable(
            heights.SelectMany(height => (double[])[UsualSagittalDeg(posture, height), UsualFrontalDeg(posture, height)]));
        bool isCommon = Postures.ShapeOf(posture) == "" || posture == "upright_slouched";
        return new(posture, new Gaussian(usual, Untaught.About(usual, heights)), UntaughtWeight * (isCommon ? 1 : RareShare));
    }

    private static double UsualSagittalDeg(string posture, double height) =>
        Postures.LeanOf(posture) switch
        {
            "forward" => 14,
            "backward" => double.Lerp(-28, -15, height),
            "left" or "right" => double.Lerp(4, 22, height), // people bend forward as they lean to a side
            _ => 0,
        }
        + Postures.ShapeOf(posture) switch
        {
            "slouched" => double.Lerp(3, 20, height * (2 - height)),
            "arched" => double.Lerp(6, -14, height),
            _ => 0,
        };

    private static double UsualFrontalDeg(string posture, double height) =>
        double.Lerp(7, 16, height) * Postures.LeanOf(posture) switch { "right" => 1, "left" => -1, _ => 0 };

    /// <summary>The standard deviations with which one hold of a posture differs from the next.</summary>
    /// <param name="SagittalDeg">Of each sensor by itself.</param>
    /// <param name="CommonLeanDeg">Of the whole back, forward and backward.</param>
    /// <param name="Depth">Of how far one goes into the posture, as a share of it.</param>
    /// <param name="SideDepth">The same, for its sideways part alone.</param>
    private sealed record Spread(double SagittalDeg, double CommonLeanDeg, double Depth, double SideDepth)
    {
        public Matrix<double> About(Vector<double> mean, double[] heights)
        {
            Vector<double> isSagittal = mean.MapIndexed((i, _) => i % 2 == 0 ? 1.0 : 0, Zeros.Include);
            Matrix<double> covariance = Matrix<double>.Build.DenseDiagonal(mean.Count, mean.Count, i => i % 2 == 0
                ? (SagittalDeg * SagittalDeg) + Math.Pow(NeckDeg * Math.Pow(heights[i / 2], 4), 2)
                : FrontalDeg * FrontalDeg);
            Vector<double>[] sharedModes = [CommonLeanDeg * isSagittal, Depth * mean, SideDepth * mean.PointwiseMultiply(1 - isSagittal)];
            return sharedModes.Aggregate(covariance, (sum, mode) => sum + mode.OuterProduct(mode));
        }
    }
}
