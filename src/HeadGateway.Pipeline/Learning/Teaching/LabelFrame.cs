using HeadGateway.Pipeline.Events;

namespace HeadGateway.Pipeline.Learning.Teaching;

/// <summary>One verdict of a taught analysis. It carries what was measured, so that teaching can learn from it.</summary>
internal abstract record LabelFrame(string Analysis, Timing Timing, Verdict Verdict)
    : GatewayEvent(Analysis + ".frame", Timing, Keeping.Frame)
{
    public override void WriteFields(FieldWriter fields)
    {
        fields.Text("label", Verdict.Label);
        fields.Number("confidence", Verdict.Confidence, 2);
    }
}
