using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Plume.Tests.Formats;

namespace Plume.Tests;

/// <summary>A folder's use of a type, with the project and, within the same project, the folder that has it.</summary>
internal sealed record Use(string Folder, string Type, string Project, string? TypeFolder);

/// <summary>One project of src, as the compiler sees it.</summary>
internal sealed class SourceProject
{
    private static readonly string Source = Path.Combine(Samples.Root, "src");

    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading"];

    private static readonly PortableExecutableReference[] Assemblies =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private SourceProject(string name)
    {
        Name = name;
        Trees = [.. FilesOf(name).Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path))];
        string usings = string.Concat(((string[])["Directory.Build.props", $"{name}/{name}.csproj"])
            .SelectMany(file => XDocument.Load(Path.Combine(Source, file)).Descendants("Using"))
            .SelectMany(item => item.Attribute("Include")!.Value.Split(';'))
            .Concat(ImplicitUsings).Select(space => $"global using {space};"));
        string assembly = name == "Cli" ? "plume" : $"Plume.{name}";
        CSharpCompilation compilation = CSharpCompilation.Create(
            assembly,
            [.. Trees, CSharpSyntaxTree.ParseText(usings)],
            Assemblies.Where(other => Path.GetFileNameWithoutExtension(other.FilePath) != assembly),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        Uses = [.. Trees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Distinct()];
    }

    public static SourceProject[] All { get; } =
    [
        .. Directory.GetDirectories(Source).Select(path => Path.GetFileName(path)).Where(name => FilesOf(name).Any())
            .Select(name => new SourceProject(name)),
    ];

    public string Name { get; }

    public SyntaxTree[] Trees { get; }

    public Use[] Uses { get; }

    private static IEnumerable<string> FilesOf(string name) =>
        Directory.EnumerateFiles(Path.Combine(Source, name), "*.cs", SearchOption.AllDirectories);

    private static string FolderOf(SyntaxTree tree) =>
        Path.GetRelativePath(Source, Path.GetDirectoryName(tree.FilePath)!);

    private IEnumerable<Use> UsesIn(SemanticModel model)
    {
        foreach (SimpleNameSyntax name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            ISymbol? symbol = model.GetSymbolInfo(name).Symbol;
            if ((symbol as INamedTypeSymbol ?? symbol?.ContainingType) is not { IsTupleType: false } type)
                continue;
            string assembly = type.ContainingAssembly.Name;
            if (type.Locations.FirstOrDefault()?.SourceTree is { } home)
                yield return new(FolderOf(model.SyntaxTree), type.Name, Name, FolderOf(home));
            else if (assembly.StartsWith("Plume.", StringComparison.Ordinal))
                yield return new(FolderOf(model.SyntaxTree), type.Name, assembly["Plume.".Length..], null);
        }
    }
}
