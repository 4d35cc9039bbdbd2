using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace Plume.Formats;

/// <summary>Streams a checkpoint's records and its checksum. docs/checkpoints.md gives the layout.</summary>
internal sealed class CheckpointWriter : StateArchive
{
    public const int Format = 1;

    private readonly Stream stream;
    private readonly XxHash3 hash = new();

    /// <summary>Small records wait here, since the stream may have no buffer.</summary>
    private readonly byte[] pending = new byte[1 << 14];
    private int waiting;

    public CheckpointWriter(Stream stream)
    {
        this.stream = stream;
        Put(Signature);
        Put(BitConverter.GetBytes(Format));
    }

    public static ReadOnlySpan<byte> Signature => "PLUMECHK"u8;

    public override bool IsLoading => false;

    public override bool Has(string name) => true;

    public override void Serialize(string name, Span<double> values) => Record(name, MemoryMarshal.AsBytes(values));

    public void Text(string name, string text) => Record(name, Encoding.UTF8.GetBytes(text));

    public void Finish()
    {
        Put(BitConverter.GetBytes(hash.GetCurrentHashAsUInt64()));
        Flush();
    }

    private void Record(string name, ReadOnlySpan<byte> content)
    {
        byte[] label = Encoding.UTF8.GetBytes(name);
        Put([.. BitConverter.GetBytes(label.Length), .. BitConverter.GetBytes(content.Length), .. label]);
        Put(content);
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        hash.Append(bytes);
        if (waiting + bytes.Length > pending.Length)
            Flush();
        if (bytes.TryCopyTo(pending.AsSpan(waiting)))
            waiting += bytes.Length;
        else
            stream.Write(bytes);
    }

    private void Flush()
    {
        stream.Write(pending, 0, waiting);
        waiting = 0;
    }
}
