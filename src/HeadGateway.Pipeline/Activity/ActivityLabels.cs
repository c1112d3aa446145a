using HeadGateway.Pipeline.Analyses;

namespace HeadGateway.Pipeline.Activity;

/// <summary>The six classes of Ibuki and Miyagi.</summary>
internal static class ActivityLabels
{
    public const string Stay = "stay";
    public const string Jog = "jog";

    public static readonly string[] Moving = ["walk", Jog, "skip", "stairs_up", "stairs_down"];
    public static readonly string[] All = [Stay, .. Moving];

    public static bool IsMoving(string label) => label is not (Stay or Analysis.Unknown);
}
