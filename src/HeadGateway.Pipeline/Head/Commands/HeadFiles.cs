using System.Numerics;
using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Head.Gestures;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Head.Commands;

/// <summary>What commands have set, kept across restarts.</summary>
internal sealed class HeadFiles(PipelineHost host, SensorInfo sensor)
{
    private const string CalibrationFile = "head-calibration.json";
    private const string SensitivityFile = "head-sensitivity.json";

    private static readonly VersionedJson<SavedMounting> MountingJson = new(
        "head calibration", 1, HeadJson.Default.SavedMounting,
        saved => saved is { Forward.Length: 3, Up.Length: 3 }
            && Math.Abs(new Vector3(saved.Forward).Length() - 1) < 0.01 && Math.Abs(new Vector3(saved.Up).Length() - 1) < 0.01
            && Math.Abs(Vector3.Dot(new Vector3(saved.Forward), new Vector3(saved.Up))) < 0.01
                ? null
                : "forward and up must be unit vectors at right angles");

    private static readonly VersionedJson<SavedSensitivity> SensitivityJson = new(
        "head sensitivity", 1, HeadJson.Default.SavedSensitivity,
        saved => Names.Parse<Sensitivity>(saved.Chosen) is null ? $"'{saved.Chosen}' is no sensitivity" : null);

    /// <summary>The rotation from the sensor's body frame to the head's, if this sensor has been calibrated.</summary>
    public Quaternion? LoadMounting() =>
        host.Load(CalibrationFile) is { } file && MountingJson.Read(file) is var saved && saved.Sensor == sensor.Id
            ? RotationOf(sensor.Mounting.ToBody(new Vector3(saved.Forward)), sensor.Mounting.ToBody(new Vector3(saved.Up)))
            : null;

    /// <summary>Saves in the sensor's own axes, so that a later change to the configured ones does no harm.</summary>
    public Quaternion SaveMounting(Vector3 forward, Vector3 up)
    {
        static float[] Numbers(Vector3 axes) => [axes.X, axes.Y, axes.Z];
        var saved =
            new SavedMounting(sensor.Id, Numbers(sensor.Mounting.ToSensor(forward)), Numbers(sensor.Mounting.ToSensor(up)));
        host.Save(CalibrationFile, MountingJson.Write(saved));
        return RotationOf(forward, up);
    }

    public void ForgetMounting() => host.Save(CalibrationFile, null);

    /// <summary>The level chosen by command, unless the configured one has changed since: the later word holds.</summary>
    public Sensitivity LoadSensitivity(Sensitivity configured)
    {
        if (host.Load(SensitivityFile) is { } file)
        {
            SavedSensitivity saved = SensitivityJson.Read(file);
            if (saved.Configured == Names.Of(configured))
            {
                return Names.Parse<Sensitivity>(saved.Chosen)!.Value;
            }

            host.Save(SensitivityFile, null);
        }

        return configured;
    }

    public void SaveSensitivity(Sensitivity configured, Sensitivity chosen) =>
        host.Save(SensitivityFile, SensitivityJson.Write(new SavedSensitivity(Names.Of(configured), Names.Of(chosen))));

    private static Quaternion RotationOf(Vector3 forward, Vector3 up)
    {
        var left = Vector3.Cross(up, forward);
        return Quaternion.Normalize(Quaternion.CreateFromRotationMatrix(
            new Matrix4x4(forward.X, left.X, up.X, 0, forward.Y, left.Y, up.Y, 0, forward.Z, left.Z, up.Z, 0, 0, 0, 0, 1)));
    }
}

internal sealed record SavedMounting(string Sensor, float[] Forward, float[] Up);

internal sealed record SavedSensitivity(string Configured, string Chosen);
