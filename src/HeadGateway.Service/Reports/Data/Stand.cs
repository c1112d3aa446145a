using System.Text.Json;
using HeadGateway.Pipeline.Balance;
using HeadGateway.Service.Commands;
using HeadGateway.Service.Commands.Display;

namespace HeadGateway.Service.Reports.Data;

/// <summary>A <c>balance.session</c> event, as far as a report shows it.</summary>
internal sealed record Stand(double FromS, double UntilS, string Kind, string Quality, string Measure, double? Score)
{
    public double? Baseline { get; private init; }

    public double? DeviationPercent { get; private init; }

    public RecoveryCurve? Recovery { get; private init; }

    public bool IsGood => Quality == "good";

    /// <summary>Only good stands at rest can be compared with each other.</summary>
    public bool IsInTrend => Kind == "rest" && IsGood && Score is not null;

    public static Stand Read(JsonElement fields, double fromS, double untilS) => new(
        fromS, untilS, fields.Show("kind") ?? "", fields.Show("quality") ?? "", fields.Show("measure") ?? "", fields.Number("score"))
    {
        Baseline = fields.Number("baseline"),
        DeviationPercent = fields.Number("deviation_percent"),
        Recovery = (fields.Number("recovery_a"), fields.Number("recovery_b"), fields.Number("recovery_c")) is ({ } a, { } b, >= 0 and { } c)
            ? new RecoveryCurve(a, b, c, fields.Number("recovery_r2") ?? double.NaN)
            : null,
    };
}
