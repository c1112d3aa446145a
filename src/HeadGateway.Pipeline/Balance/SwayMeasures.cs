using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Events;

namespace HeadGateway.Pipeline.Balance;

/// <summary>The measures of Matsushita et al. All but <see cref="AvRms"/> are trace lengths.</summary>
internal enum SwayMeasure
{
    /// <summary>Of acceleration, in cm/s³.</summary>
    Atl,

    /// <summary>Of level acceleration, in cm/s³.</summary>
    AtlXy,

    /// <summary>Of angular velocity, in deg/s².</summary>
    Avtl,

    /// <summary>Of angular acceleration, in deg/s³.</summary>
    Aatl,

    /// <summary>The root mean square of angular speed, in deg/s.</summary>
    AvRms,

    /// <summary>Of a tracker's position, in cm/s.</summary>
    Ptl,

    /// <summary>Of its velocity, in cm/s².</summary>
    Vtl,

    /// <summary>Of its Euler angles, in deg/s.</summary>
    Etl,
}

/// <summary>A value for each measure, and NaN for those that the sensor cannot give.</summary>
internal sealed class SwayMeasures(Func<SwayMeasure, double> valueOf)
{
    private static readonly SwayMeasure[] All = Enum.GetValues<SwayMeasure>();

    private readonly double[] _values = [.. All.Select(valueOf)];

    public double this[SwayMeasure measure] => _values[(int)measure];

    /// <summary>The first five are always written, and a tracker's only where there is one.</summary>
    public void WriteTo(FieldWriter fields)
    {
        foreach (SwayMeasure measure in All.Where(measure => measure < SwayMeasure.Ptl || double.IsFinite(this[measure])))
        {
            int decimals = measure is SwayMeasure.Atl or SwayMeasure.AtlXy or SwayMeasure.Aatl ? 2 : 4;
            fields.Number(Names.Of(measure), this[measure], decimals);
        }
    }
}
