namespace HeadGateway.Service.Tests.Support;

internal static class Wearers
{
    /// <summary>The settings of a sensor that sees one turn each way, as fast as it can, and ends.</summary>
    public const string Turns =
        "driver: simulated, speed: max, script: [rest 3s, turn left 60, rest 3s, turn right 60, rest 3s]";

    /// <summary>A simulated subject called <c>wearer</c> with sensors for every analysis, at low rates.</summary>
    /// <param name="common">Settings that all its sensors share, in flow style.</param>
    public static string Full(string common) => $$"""
        subjects:
          wearer:
            name: "Ann <b>&\"{{"{{ 1 }}"}}"
            sensors:
              headset: &wearer { driver: simulated, rate: 50, {{common}} }
              neck: { <<: *wearer, placement: c7, signal: accelerometer, rate: 25 }
              loin: { <<: *wearer, placement: l5, signal: accelerometer, rate: 25 }
              ear: { <<: *wearer, placement: ear, signal: emg, rate: 500 }
              pulse: { <<: *wearer, placement: chest, signal: heart_rate, rate: 1 }

        """;
}
