using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HeadGateway.Service.Tests.Support;

internal static class Certificates
{
    /// <summary>Writes NAME.pem and NAME.key. Without an issuer it is an authority.</summary>
    public static X509Certificate2 Issue(this TempFolder files, string name, X509Certificate2? issuer, string? address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, true));
        if (address is not null)
        {
            var names = new SubjectAlternativeNameBuilder();
            names.AddIpAddress(IPAddress.Parse(address));
            request.CertificateExtensions.Add(names.Build());
        }

        X509Certificate2 certificate = issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [(byte)name[0]]);
        files.Write(name + ".pem", certificate.ExportCertificatePem());
        files.Write(name + ".key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
