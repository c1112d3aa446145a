using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Posture;

/// <summary>The 13 sitting postures: a lean, and after an underscore the back's shape unless it is straight.</summary>
internal static class Postures
{
    public const string Upright = "upright";

    public static readonly string[] All =
    [
        Upright, "upright_slouched", "upright_arched", "forward", "forward_slouched", "forward_arched",
        "backward", "backward_slouched", "backward_arched", "left", "left_slouched", "right", "right_slouched",
    ];

    public static readonly string[] Slouched = Array.FindAll(All, posture => ShapeOf(posture) == "slouched");

    public static string LeanOf(string posture) => posture.Split('_')[0];

    /// <summary><c>slouched</c>, <c>arched</c>, or empty for a straight back.</summary>
    public static string ShapeOf(string posture) => posture.Split('_').ElementAtOrDefault(1) ?? "";

    /// <summary>How to take a posture, in the imperative.</summary>
    public static string Instruction(string posture) =>
        LeanOf(posture) switch
        {
            Upright => "sit upright",
            "left" or "right" => $"lean to the {LeanOf(posture)}",
            var lean => $"lean {lean}",
        }
        + $" with your back {(ShapeOf(posture) is { Length: > 0 } shape ? shape : "straight")}";

    /// <summary>0 at L5 and on the hips, 1 at C7.</summary>
    public static double HeightOf(Placement placement) =>
        Math.Max(0, (double)(Placement.L5 - placement) / (Placement.L5 - Placement.C7));
}
