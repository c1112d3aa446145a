using HeadGateway.Pipeline.Learning.Svm;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;

namespace HeadGateway.Pipeline.Activity.Training;

/// <summary>Learns the space that the SVM works in. The examples have a total variance of 1 there, whatever its size.</summary>
internal static class Projections
{
    private const int Dimensions = 96;

    /// <summary>Added to the variance within classes, so that a direction in which they hardly vary is not blown up.</summary>
    private const double Shrinkage = 0.3;

    /// <summary>Fills the dimensions that a few people cannot span.</summary>
    private const double WindowShare = 0.05;

    /// <summary>The chosen features, each with the same variance.</summary>
    public static Projection Standardising(IReadOnlyList<Example> examples, IEnumerable<int> chosen) => Learn(examples, scores =>
        Matrix<double>.Build.DenseOfColumnVectors(chosen.Select(Matrix<double>.Build.DenseIdentity(scores.ColumnCount).Column)));

    /// <summary>
    /// Evens out the ways in which windows of one class differ, so that features which say the same count once, and
    /// keeps the directions in which people and their activities differ most.
    /// </summary>
    public static Projection Discriminating(IReadOnlyList<Example> examples) => Learn(examples, scores =>
    {
        Vector<double>[] rows = [.. scores.EnumerateRows()];
        IEnumerable<Vector<double>[]> Groups(Func<Example, object> key) =>
            examples.Index().GroupBy(each => key(each.Item), each => rows[each.Index]).Select(group => group.ToArray());

        Evd<double> within = Scatter(Groups(example => (example.Recording.DataSet, example.Label)).SelectMany(group =>
        {
            Vector<double> mean = Mean(group);
            return group.Select(row => row - mean);
        })).Evd(Symmetricity.Symmetric);
        Matrix<double> whitening = within.EigenVectors
            * Matrix<double>.Build.DiagonalOfDiagonalVector(
                within.D.Diagonal().Map(variance => 1 / Math.Sqrt(variance + Shrinkage)));
        Matrix<double> between = Scatter(Groups(example => (example.Recording.Person, example.Label)).Select(Mean))
            + (WindowShare * Scatter(rows));
        Matrix<double> directions =
            whitening.TransposeThisAndMultiply(between * whitening).Evd(Symmetricity.Symmetric).EigenVectors;
        return whitening * directions.SubMatrix(0, directions.RowCount, directions.ColumnCount - Dimensions, Dimensions);
    });

    /// <param name="findAxes">From a row of standard scores for each example to a column for each axis.</param>
    private static Projection Learn(IReadOnlyList<Example> examples, Func<Matrix<double>, Matrix<double>> findAxes)
    {
        Matrix<double> features = Matrix<double>.Build.DenseOfRowArrays(examples.Select(example => example.Features));
        double[] means = [.. features.EnumerateColumns().Select(column => column.Mean())];
        double[] scales = [.. features.EnumerateColumns().Select(column => Inverse(column.PopulationStandardDeviation()))];
        Matrix<double> scores = features.MapIndexed((_, feature, value) => (value - means[feature]) * scales[feature]);
        Matrix<double> axes = findAxes(scores);
        double toUnit = Inverse((scores * axes).FrobeniusNorm() / Math.Sqrt(examples.Count));
        return new Projection(
            Pack(means),
            [.. axes.EnumerateColumns().Select(axis => Pack(axis.Select((weight, i) => weight * scales[i] * toUnit)))]);
    }

    /// <summary>What does not vary is left out.</summary>
    private static double Inverse(double deviation) => deviation > 1e-9 ? 1 / deviation : 0;

    private static PackedFloats Pack(IEnumerable<double> values) => new([.. values.Select(value => (float)value)]);

    private static Vector<double> Mean(Vector<double>[] rows) => rows.Aggregate((sum, row) => sum + row) / rows.Length;

    private static Matrix<double> Scatter(IEnumerable<Vector<double>> rows)
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowVectors(rows);
        return matrix.TransposeThisAndMultiply(matrix) / matrix.RowCount;
    }
}
