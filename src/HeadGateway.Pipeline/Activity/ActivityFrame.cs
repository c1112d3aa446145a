using HeadGateway.Pipeline.Activity.Features;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Learning;

namespace HeadGateway.Pipeline.Activity;

/// <summary>The verdict on one window, with the values of the features that its method shows.</summary>
internal sealed record ActivityFrame(Timing Timing, Verdict Verdict, double CadenceSpm, FeatureSet Features, double[] Values)
    : GatewayEvent("activity.frame", Timing, Keeping.Frame)
{
    public override void WriteFields(FieldWriter fields)
    {
        fields.Text("label", Verdict.Label);
        fields.Number("confidence", Verdict.Confidence, 2);
        fields.Number("cadence_spm", CadenceSpm, 1);
        for (int i = 0; i < Values.Length; i++)
        {
            fields.Number(Features.Shown[i], Values[i], Features.Decimals);
        }
    }
}
