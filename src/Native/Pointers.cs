using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Plume.Native;

/// <summary>C's <c>T *</c>, checked for null. Unlike a pointer it can be a type argument.</summary>
internal readonly unsafe struct Pointer<T>(T* address)
    where T : unmanaged
{
    private readonly T* address = address;

    public bool IsNull => address is null;

    /// <summary>On the left of an assignment, it refuses null before the right side has had any effect.</summary>
    public ref T Target =>
        ref *(IsNull ? throw new ArgumentException("A pointer that the call needs is NULL.") : address);

    public Pointer<T> Next => new(address + 1);

    /// <summary>Points at memory that never moves.</summary>
    public static Pointer<T> To(ReadOnlySpan<T> pinned) =>
        new((T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned)));

    public Span<byte> Bytes(int count) => new(Unsafe.AsPointer(ref Target), count);

    public Stream Open(nuint count) => new UnmanagedMemoryStream((byte*)Unsafe.AsPointer(ref Target), (long)count);
}

/// <summary>C's <c>const char *</c>.</summary>
internal readonly unsafe struct Text(byte* address)
{
    private readonly byte* address = address;

    public bool IsNull => address is null;

    /// <summary>A copy that ends with a zero, and never moves.</summary>
    public static byte[] Pin(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    public static Text At(ReadOnlySpan<byte> pinned) =>
        new((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned)));

    /// <param name="name">The argument's, for messages.</param>
    public string Read(string name)
    {
        if (IsNull)
            throw new ArgumentException($"The argument '{name}' is NULL.");
        ReadOnlySpan<byte> bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(address);
        return System.Text.Unicode.Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : throw new ArgumentException($"The argument '{name}' is not UTF-8.");
    }
}

/// <summary>An array of C texts, valid while this object is reachable.</summary>
internal sealed class TextList
{
    private readonly byte[][] texts;
    private readonly Text[] pointers;

    public TextList(IEnumerable<string> items)
    {
        texts = [.. items.Select(Text.Pin)];
        pointers = GC.AllocateArray<Text>(texts.Length, pinned: true);
        for (int i = 0; i < texts.Length; i++)
            pointers[i] = Text.At(texts[i]);
    }

    public ReadOnlySpan<Text> Pointers => pointers;
}
