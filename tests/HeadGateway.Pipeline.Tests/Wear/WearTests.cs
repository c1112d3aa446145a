using System.Numerics;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Pipeline.Tests.Head;
using HeadGateway.Pipeline.Wear;

namespace HeadGateway.Pipeline.Tests.Wear;

public sealed class WearTests
{
    [Theory]
    [InlineData(true, 25, "default")]
    [InlineData(true, 400, "default")]
    [InlineData(false, 100, "default")]
    [InlineData(false, 200, "paper")]
    public void A_headset_on_the_desk_is_not_worn_and_its_state_is_unknown(bool hasGyroscope, double rateHz, string method)
    {
        HeadRig rig = new HeadRig("rest 5s, take_off 20s, rest 6s", $"method={method}")
        {
            Sensor = hasGyroscope ? Pipelines.Sensor(Placement.Head, rateHz: rateHz) : HeadRig.Accelerometer(rateHz),
        }.Play(20);
        Assert.Equal("unknown", rig.States[^1]);

        List<WearChanged> changes = rig.Play().All<WearChanged>();

        Assert.Equal([false, true], changes.Select(change => change.IsWorn));
        Assert.Equal(7.5, changes[0].Timing.StartS, 1.0);
        Assert.Equal(27.5, changes[1].Timing.StartS, 0.5);
        Assert.Equal("ahead", rig.States[^1]);
        Assert.DoesNotContain(rig.Motions, motion => motion.Timing.StartS > 9);
    }

    [Fact]
    public void Taking_it_off_and_putting_it_on_fires_no_gesture() => Assert.All(Enumerable.Range(1, 20), seed =>
        Assert.Equal("nod", new HeadRig("rest 3s, take_off 8s, rest 3s, nod, rest 1s") { Seed = seed }.Play().Gestures));

    [Fact]
    public void Putting_it_on_zeroes_it_again()
    {
        Func<Sample, Sample?> otherFit = HeadRig.Turned(Quaternion.CreateFromYawPitchRoll(0.4f, 0.2f, 0));
        HeadRig rig = new HeadRig("rest 3s, turn left 50, take_off 20s, rest 15s")
        {
            Tamper = sample => sample.TimeS > 27 ? otherFit(sample) : sample.TimeS > 26.8 ? null : sample,
        }.Play();

        Assert.InRange(rig.PosesDeg[^1].Length(), 0, 3);
    }

    [Fact]
    public void A_knock_on_the_desk_is_no_wearer()
    {
        HeadRig rig = new HeadRig("rest, take_off 40s")
        {
            Tamper = sample => sample.TimeS > 15 && sample.TimeS % 4 < 0.1
                ? sample with { AccelerationG = sample.AccelerationG * 1.3f, AngularRateDps = new Vector3(4) }
                : sample,
        }.Play(40);

        Assert.False(Assert.Single(rig.All<WearChanged>()).IsWorn);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Someone_who_sits_still_is_wearing_it(bool hasGyroscope) => Assert.Empty(
        new HeadRig("rest 10min") { Sensor = hasGyroscope ? Pipelines.Sensor(Placement.Head) : HeadRig.Accelerometer() }
            .Play().All<WearChanged>());

    [Fact]
    public void A_sensor_elsewhere_on_the_body_is_given_two_minutes()
    {
        var rig = new HeadRig("rest") { Sensor = Pipelines.Sensor(Placement.Pocket, Signals.Acceleration, 50) };

        rig.Pipeline.Add(
            0, [.. Enumerable.Range(0, 50 * 130).Select(i => new Sample { TimeS = i / 50.0, AccelerationG = Vector3.UnitZ })]);

        Assert.Equal(120, Assert.Single(rig.All<WearChanged>()).Timing.DecidedS, 1.0);
    }

    [Fact]
    public void Time_on_the_desk_is_connected_but_not_worn()
    {
        HeadRig rig = new HeadRig("rest 5s, take_off 60s").Play(50);
        rig.Pipeline.Finish();

        Assert.Matches("\"connected_s\":50,\"worn_s\":1[23]\\.?\\d*,\"valid_s\":1[23]", rig.Events[^1].ToJson());
    }
}
