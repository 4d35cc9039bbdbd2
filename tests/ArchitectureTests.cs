using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Plume.Tests.Formats;

namespace Plume.Tests;

/// <summary>Holds the source to docs/architecture.md.</summary>
public sealed class ArchitectureTests
{
    [Fact]
    public void EachProjectUsesOnlyThoseAboveItInTheManual()
    {
        string manual = File.ReadAllText(Path.Combine(Samples.Root, "docs", "architecture.md"));
        List<string> layers = [.. Regex.Matches(manual, @"(?m)^\| `src/(\w+)`").Select(row => row.Groups[1].Value)];
        Assert.Equal(SourceProject.All.Select(project => project.Name).Order(), layers.Order());
        Assert.All(SourceProject.All, project => Assert.DoesNotContain(
            project.Uses, use => layers.IndexOf(use.Project) > layers.IndexOf(project.Name)));
    }

    [Fact]
    public void NoFolderIsInARing()
    {
        (string, string)[] edges =
        [
            .. SourceProject.All.SelectMany(project => project.Uses)
                .Where(use => use.TypeFolder is not null && use.TypeFolder != use.Folder)
                .Select(use => (use.Folder, use.TypeFolder!)).Distinct(),
        ];
        (string, string) known = (Path.Combine("Fem", "Systems"), Path.Combine("Fem", "Operators"));
        Assert.Contains(known, edges);
        Assert.Empty(InRings(edges));
        Assert.Contains(known, InRings([.. edges, (known.Item2, "Fem")]));
    }

    /// <summary>So no namespace can be in a ring, since no project is.</summary>
    [Fact]
    public void EachProjectIsOneNamespace() => Assert.All(SourceProject.All, project => Assert.Equal(
        [project.Name == "Api" ? "Plume" : $"Plume.{project.Name}"],
        project.Trees.SelectMany(tree => tree.GetRoot().ChildNodes().OfType<BaseNamespaceDeclarationSyntax>())
            .Select(space => space.Name.ToString()).Distinct()));

    [Theory]
    [InlineData("Solvers", "Kernels")]
    [InlineData("Problems", "Assembly")]
    [InlineData("Compact", "Assembly Discrete Kernels Problems")]
    [InlineData("Analyses", "Assembly Discrete Kernels Problems Solvers")]
    [InlineData("Studies", "Api Assembly Discrete Formats Kernels Problems Report Solvers")]
    [InlineData("Native", "Api")]
    public void ALayerKnowsOnlyThese(string name, string known) => Assert.Equal(
        known.Split(' '), UsesOf(name).Select(use => use.Project).Where(other => other != name).Distinct().Order());

    [Fact]
    public void TheAnalysesKnowTheLayoutOfAStateButNoMeshOrOperator() => Assert.Equal(
        ["Part", "SquaredNorms", "StateLayout"],
        UsesOf("Analyses").Where(use => use.Project == "Assembly").Select(use => use.Type).Distinct().Order());

    [Fact]
    public void ATupleIsAssignedToATupleOnlyToSwap()
    {
        static IEnumerable<string> Parts(TupleExpressionSyntax tuple) =>
            tuple.Arguments.Select(part => part.ToString()).Order();
        Assert.Empty(SourceProject.All.SelectMany(project => project.Trees)
            .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<AssignmentExpressionSyntax>())
            .Where(node => node is { Left: TupleExpressionSyntax left, Right: TupleExpressionSyntax right }
                && !Parts(left).SequenceEqual(Parts(right)))
            .Select(node => $"{node.SyntaxTree.FilePath}: {node}"));
    }

    [Fact]
    public void TheTestsMirrorTheSource() => Assert.Equal(
        SourceProject.All.Select(project => project.Name).Order(),
        Directory.GetFiles(Path.Combine(Samples.Root, "tests"), "*Tests.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Samples.Root, path).Split(Path.DirectorySeparatorChar))
            .Where(parts => parts.Length > 2).Select(parts => parts[1]).Distinct().Order());

    private static Use[] UsesOf(string name) => SourceProject.All.Single(project => project.Name == name).Uses;

    private static IEnumerable<(string, string)> InRings((string From, string To)[] edges)
    {
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && edges.Any(edge => edge.From == from && Reaches(edge.To, to, seen)));
        return edges.Where(edge => Reaches(edge.To, edge.From, []));
    }
}
