using HeadGateway.Drivers.Simulation;
using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Pipeline.Subjects;

namespace HeadGateway.Pipeline.Tests.Learning;

public sealed class SteadyStateTests
{
    [Theory]
    [InlineData("posture", "upright", 128)]
    [InlineData("expression", "neutral", 1000)]
    public void Nothing_is_allocated_while_the_label_holds(string analysis, string label, int rateHz)
    {
        SensorInfo sensor = Pipelines.Sensor(Placement.T4, Signals.Acceleration | Signals.Emg, rateHz);
        Sample[] samples = [.. new Wearer(["rest 40s"]).Samples(sensor).Take(40 * rateHz)];
        var host = new OfflineHost(_ => { });
        var pipeline = new SubjectPipeline([sensor], [Pipelines.Plan(analysis)], new RunOptions(), host);
        pipeline.Add(0, samples.AsSpan(0, 20 * rateHz));

        long before = GC.GetAllocatedBytesForCurrentThread();
        pipeline.Add(0, samples.AsSpan(20 * rateHz));

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(label, host.States[analysis].Label);
    }
}
