namespace HeadGateway.Emulators;

/// <summary>An emulated device that can be pulled away and brought back. It loses power, and with it its settings.</summary>
internal interface IPluggable
{
    void Plug();

    void Unplug();
}
