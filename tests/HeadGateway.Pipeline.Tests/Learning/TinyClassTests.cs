using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Tests.Expression;
using HeadGateway.Pipeline.Tests.Posture;

namespace HeadGateway.Pipeline.Tests.Learning;

public sealed class TinyClassTests
{
    [Fact]
    public void Training_refuses_a_posture_that_is_labelled_for_only_a_moment()
    {
        Recording recording = WithMoment(Sitter.Record(Sitter.Holds(["upright", "forward"])), "left");

        Assert.Contains("too small (left:", Assert.Throws<InputException>(() => Sitter.Plan.TrainOn(recording)).Message);
    }

    [Fact]
    public void Training_refuses_an_expression_only_if_all_of_its_spans_are_too_short()
    {
        Recording recording = FaceRecording.Record(["rest 5s", "clench 5s", "rest 2s"]);

        Assert.NotEmpty(FaceRecording.Plan.TrainOn(WithMoment(recording, "clench")).Content);
        Assert.Contains(
            "too small (smile:",
            Assert.Throws<InputException>(() => FaceRecording.Plan.TrainOn(WithMoment(recording, "smile"))).Message);
    }

    private static Recording WithMoment(Recording recording, string label) =>
        recording with { Labels = [.. recording.Labels, new(6, 6.3, label)] };
}
