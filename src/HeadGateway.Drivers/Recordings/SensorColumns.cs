using System.Numerics;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>Where one sensor's signals stand in a recording.</summary>
internal sealed class SensorColumns
{
    private static readonly (Signals Signal, string[] Names)[] Known =
    [
        (Signals.Acceleration, ["ax_g", "ay_g", "az_g"]),
        (Signals.AngularRate, ["gx_dps", "gy_dps", "gz_dps"]),
        (Signals.Emg, ["emg_uv"]),
        (Signals.HeartRate, ["hr_bpm"]),
        (Signals.Position, ["x_cm", "y_cm", "z_cm"]),
        (Signals.Angles, ["yaw_deg", "pitch_deg", "roll_deg"]),
    ];

    private readonly (Signals Signal, int[] Columns)[] _present;

    private SensorColumns(CsvTable table, string prefix)
    {
        string dotted = prefix.Length > 0 ? prefix + "." : "";
        Prefix = prefix;
        _present =
        [
            .. Known.Where(known => known.Names.Any(name => table.IndexOf(dotted + name) >= 0))
                .Select(known => (known.Signal, Array.ConvertAll(known.Names, name => table.Require(dotted + name)))),
        ];
        Signals = _present.Aggregate(Signals.None, (all, present) => all | present.Signal);
    }

    /// <summary>What stands before the dot in its columns' names. Empty in a file of one sensor.</summary>
    public string Prefix { get; }

    public Signals Signals { get; }

    public static SensorColumns[] FindAll(CsvTable table)
    {
        SensorColumns[] found =
        [
            .. table.Columns.Select(name => name[..Math.Max(0, name.LastIndexOf('.'))]).Distinct()
                .Select(prefix => new SensorColumns(table, prefix))
                .Where(sensor => sensor.Signals != Signals.None),
        ];
        return found.Length > 0
            ? found
            : throw table.Fault(table.Line, $"no column holds a signal; expected any of {string.Join(", ", Known.SelectMany(k => k.Names))}");
    }

    /// <summary>Reads the wanted signals from the table's current row.</summary>
    public Sample Read(CsvTable table, double timeS, Signals wanted)
    {
        var sample = new Sample { TimeS = timeS };
        foreach ((Signals signal, int[] columns) in _present)
        {
            switch (signal & wanted)
            {
                case Signals.Acceleration: sample.AccelerationG = Vector(table, columns); break;
                case Signals.AngularRate: sample.AngularRateDps = Vector(table, columns); break;
                case Signals.Emg: sample.EmgUv = (float)table.Number(columns[0]); break;
                case Signals.HeartRate: sample.HeartRateBpm = (float)table.Number(columns[0]); break;
                case Signals.Position: sample.PositionCm = Vector(table, columns); break;
                case Signals.Angles: sample.AnglesDeg = Vector(table, columns); break;
            }
        }

        return sample;
    }

    private static Vector3 Vector(CsvTable table, int[] columns) =>
        new((float)table.Number(columns[0]), (float)table.Number(columns[1]), (float)table.Number(columns[2]));
}
