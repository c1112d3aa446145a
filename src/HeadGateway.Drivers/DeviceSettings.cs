using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Drivers;

internal static class DeviceSettings
{
    /// <summary>A number of which the device offers only a few, such as its rate.</summary>
    public static int Offered(this Settings settings, string key, int usual, IEnumerable<int> offered) => settings.Parsed<int>(
        key,
        $"one of {string.Join(", ", offered)}",
        text => Quantities.Number(text) is { } number && offered.Any(value => value == number) ? (int)number : null) ?? usual;
}
