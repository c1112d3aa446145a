using HeadGateway.Pipeline.Evaluation;

namespace HeadGateway.Pipeline.Learning.Teaching;

/// <summary>
/// How well taught labels can be told apart: the earlier half of each label's frames is learnt and the later half
/// scored, then the other way round. Shuffled folds would put neighbouring frames on both sides.
/// </summary>
internal sealed class Separation
{
    /// <summary>A label that takes this much of another's probability is worth a warning.</summary>
    private const double WorryingShare = 0.15;

    private readonly Examples[] _taught;
    private readonly double[,] _meanProbability;

    public Separation(IEnumerable<Examples> holds, Func<Examples[], Classifier?> fit)
    {
        _taught = Examples.Merge(holds);
        _meanProbability = new double[_taught.Length, _taught.Length];
        foreach (bool learnsEarlier in (bool[])[true, false])
        {
            if (_taught.Length > 0 && fit(Halves(learnsEarlier)) is { } classifier)
            {
                Score(classifier, Halves(!learnsEarlier));
            }
        }
    }

    public ConfusionMatrix Confusion { get; } = new();

    /// <summary>A sentence for whoever has just taught <paramref name="label"/>. Empty while it is the only one.</summary>
    public string Describe(string label)
    {
        int own = Array.FindIndex(_taught, taught => taught.Label == label);
        if (own < 0 || _taught.Length < 2)
        {
            return "";
        }

        int rival = Enumerable.Range(0, _taught.Length).Where(other => other != own).MaxBy(other => _meanProbability[own, other]);
        double percent = 100 * Enumerable.Range(0, _taught.Length).Average(i => _meanProbability[i, i]);
        string summary = $"The {_taught.Length} taught labels separate by {percent:0}%.";
        return _meanProbability[own, rival] < WorryingShare
            ? summary
            : $"{summary} '{label}' is easily taken for '{_taught[rival].Label}'.";
    }

    /// <summary>The mean probability that a label's frames give to that label.</summary>
    public double PercentOf(string label) =>
        Array.FindIndex(_taught, taught => taught.Label == label) is >= 0 and var i ? 100 * _meanProbability[i, i] : double.NaN;

    private Examples[] Halves(bool earlier) => Array.ConvertAll(_taught, taught => taught with
    {
        Points = earlier ? [.. taught.Points.Take(taught.Points.Count / 2)] : [.. taught.Points.Skip(taught.Points.Count / 2)],
    });

    private void Score(Classifier classifier, Examples[] unseen)
    {
        for (int truth = 0; truth < unseen.Length; truth++)
        {
            foreach (double[] point in unseen[truth].Points)
            {
                Confusion.Add(unseen[truth].Label, classifier.Classify(point).Label);
                for (int other = 0; other < unseen.Length; other++)
                {
                    _meanProbability[truth, other] += classifier.ProbabilityOf(unseen[other].Label) / _taught[truth].Points.Count;
                }
            }
        }
    }
}
