using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Learning;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Posture;

/// <summary>How angles become features, two for each sensor, and how taught holds become a classifier.</summary>
internal abstract class PostureMethod
{
    /// <summary>Whether a frame's angles are the mean over its window, or those of single samples.</summary>
    public virtual bool Averages => true;

    /// <summary>The part of a sensor's angles that the method goes by, in the unit that it wants.</summary>
    public abstract (double Sagittal, double Frontal) Features(BackAngles angles, BackAngles upright);

    /// <summary>Null if too little has been taught.</summary>
    public abstract Classifier? Fit(Examples[] taught, IReadOnlyList<Placement> sensors);

    /// <summary>The features of those holds that had all of these sensors.</summary>
    public Examples[] ExamplesOf(IEnumerable<PostureHold> holds, IReadOnlyList<Placement> sensors) => Examples.Merge(
        from hold in holds
        where sensors.Count > 0 && sensors.All(sensor => hold.Sensors.ContainsKey(Names.Of(sensor)))
        let parts = sensors.Select(sensor => hold.Sensors[Names.Of(sensor)]).ToArray()
        select new Examples(hold.Label, [.. parts[0].Frames.Select((_, frame) => PointOf(parts, frame))]));

    private double[] PointOf(SensorHold[] parts, int frame)
    {
        double[] point = new double[2 * parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            (point[2 * i], point[(2 * i) + 1]) = Features(parts[i].Frames[frame], parts[i].Upright);
        }

        return point;
    }
}
