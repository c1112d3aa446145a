using HeadGateway.Drivers.Recordings;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Tests.Recordings;

public sealed class ChannelTests
{
    [Fact]
    public void Every_column_lands_in_its_own_field_of_the_sample()
    {
        const string Header =
            "time_s,ax_g,ay_g,az_g,gx_dps,gy_dps,gz_dps,emg_uv,hr_bpm,rr_ms,x_cm,y_cm,z_cm,yaw_deg,pitch_deg,roll_deg";
        const string Values = "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15";
        using var folder = new TempFolder();
        List<Sample> read = [];

        new RecordingLoader(Placement.Head).Load(folder.Write("all.csv", $"{Header}\n0,{Values}\n0.01,{Values}\n"))
            .Read((_, samples) => read.AddRange(samples));

        var expected = new Sample
        {
            AccelerationG = new(1, 2, 3),
            AngularRateDps = new(4, 5, 6),
            EmgUv = 7,
            HeartRateBpm = 8,
            RrIntervalMs = 9,
            PositionCm = new(10, 11, 12),
            AnglesDeg = new(13, 14, 15),
        };
        Assert.Equal([expected, expected with { TimeS = 0.01 }], read);
    }
}
