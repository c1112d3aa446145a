namespace HeadGateway.Service.Reports;

/// <summary>A head motion as people say it, such as "looked down".</summary>
internal static class MotionWords
{
    public static string Of(string? axis, string? direction) =>
        $"{axis switch { "yaw" => "turned", "pitch" => "looked", _ => "leaned" }} {direction}";
}
