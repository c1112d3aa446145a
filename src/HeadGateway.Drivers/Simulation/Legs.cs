using System.Numerics;
using HeadGateway.Pipeline.Evaluation;

namespace HeadGateway.Drivers.Simulation;

/// <summary>Walking and jogging, as harmonics of the step that shake the whole body.</summary>
internal sealed class Legs(Random random) : BodyPart
{
    private const double RampS = 0.8;

    private readonly Gait[] _gaits =
    [
        new("walk", 1.75 + (0.2 * random.NextDouble()), [0.22, 0.07, 0.03], 0.09, 1.2),
        new("jog", 2.6 + (0.2 * random.NextDouble()), [0.95, 0.25, 0.08], 0.22, 2.5),
    ];

    public override IReadOnlyList<string> Verbs { get; } = ["walk", "jog"];

    public override double Plan(ScriptStep step)
    {
        double durationS = step.Seconds(1, 20, least: 2 * RampS);
        Track effort = Array.Find(_gaits, gait => gait.Name == step.Verb)!.Effort;
        effort.MoveTo(1, step.StartS, RampS);
        effort.MoveTo(0, step.StartS + durationS - RampS, RampS);
        Truth.Add(new LabelSpan(step.StartS, step.StartS + durationS, step.Verb));
        return durationS;
    }

    /// <summary>The body's acceleration in the level frame, and how the steps rock it.</summary>
    public (Vector3 AccelerationG, Attitude Rocking) At(double scriptS)
    {
        foreach (Gait gait in _gaits)
        {
            if (gait.Effort.At(scriptS) is > 0 and var effort)
            {
                double radPerS = Math.Tau * gait.StepHz;
                double phase = radPerS * scriptS;
                double verticalG = 0;
                for (int i = 0; i < gait.VerticalG.Length; i++)
                {
                    verticalG += gait.VerticalG[i] * Math.Cos(((i + 1) * phase) + (0.6 * i));
                }

                var accelerationG = new Vector3(
                    (float)(gait.ForwardG * Math.Sin(phase)), (float)(0.6 * gait.ForwardG * Math.Sin(phase / 2)), (float)verticalG);
                (double, double) Wave(double deg, double cycles) =>
                    (deg * Math.Sin(phase * cycles), deg * radPerS * cycles * Math.Cos(phase * cycles));
                var rocking = Attitude.Of(Wave(gait.RockingDeg, 0.5), Wave(gait.RockingDeg, 1), Wave(gait.RockingDeg / 2, 0.5));
                return (accelerationG * (float)effort, rocking * (float)effort);
            }
        }

        return default;
    }

    private sealed record Gait(string Name, double StepHz, double[] VerticalG, double ForwardG, double RockingDeg)
    {
        public Track Effort { get; } = new();
    }
}
