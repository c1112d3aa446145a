using HeadGateway.Pipeline.Posture;

namespace HeadGateway.Service.Reports.Drawing;

/// <summary>Colours that can be seen on both a light and a dark page. Every one is also named beside the picture.</summary>
internal static class Palette
{
    public const string Grey = "#8b95a1";

    private static readonly string[] Distinct = ["#2f8fd6", "#e8912d", "#1fa77c", "#c96fb0", "#d9534f", "#8f7be0", "#b5a418"];

    public static string Nth(int index) => Distinct[index % Distinct.Length];

    /// <summary>From pale for the first of several steps to strong for the last.</summary>
    public static string Step(int index, int count) => $"hsl(207 75% {82 - (46 * index / (count - 1))}%)";

    /// <summary>The lean gives the hue. Slouched is darker than straight, and arched is paler.</summary>
    public static string OfPosture(string posture)
    {
        int? hue = Postures.LeanOf(posture) switch
        {
            Postures.Upright => 160,
            "forward" => 28,
            "backward" => 210,
            "left" => 275,
            "right" => 345,
            _ => null,
        };
        int lightness = Postures.ShapeOf(posture) switch { "slouched" => 33, "arched" => 74, _ => 52 };
        return hue is null ? Grey : $"hsl({hue} 62% {lightness}%)";
    }
}
