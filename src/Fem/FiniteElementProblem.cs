namespace Plume.Fem;

/// <summary>
/// A problem on Taylor-Hood or MINI elements. This class only joins the parts, and hands each what it uses.
/// </summary>
internal sealed class FiniteElementProblem : IDiscreteProblem
{
    private readonly Problem problem;
    private readonly WarningLog warnings;
    private readonly FieldNorms norms;
    private readonly Dissections dissections;
    private readonly Sources sources;
    private readonly Lazy<CoarseLevel?> coarser;

    /// <param name="isCoarse">Whether it only serves a finer mesh.</param>
    public FiniteElementProblem(
        Problem problem, MemberSet members, Workspace workspace, WarningLog warnings, WorkBudget? budget = null,
        bool isCoarse = false)
    {
        this.problem = problem;
        this.warnings = warnings;
        Members = members;
        Workspace = workspace;
        Coefficients = new(problem, members);
        Domain domain = new(problem.Mesh, Materials.OfCells(problem), Coefficients.Materials, workspace.Arena);
        dissections = new(domain, workspace.Team);
        if (LinearSystems.MayFactorize(problem, budget))
            dissections.Of(domain.Slots);
        bool mini = problem.Method.Element == ElementFamily.Mini;
        Element velocity = mini ? Element.Bubble(domain.Dimension) : Element.Quadratic(domain.Dimension);
        Element temperature =
            !mini && problem.Method.TemperatureDegree == 1 ? Element.Linear(domain.Dimension) : velocity;
        Patch[] patches = Patch.Resolve(problem, domain);
        Face[][] contacts = ContactResistance.FacesOf(problem, domain);
        Spaces = new(
            domain, velocity, temperature, workspace.Arena,
                Patch.SheetsOf(patches, [.. contacts.SelectMany(own => own)], domain));
        Form = new(Spaces, workspace.Math, workspace.Team, workspace.Arena);
        norms = new(Form, Form.Everywhere, workspace.Team, workspace.Arena);
        Boundaries =
            new(problem, patches, contacts, Spaces, members, Coefficients.MaxRayleigh, workspace, warnings, isCoarse);
        if (problem.HasOpenings && Coefficients.Form == Problems.Form.Balanced)
            Form.Damping = FarField.Damping(domain, Boundaries, workspace.Arena);
        sources = new(problem, Form, members, workspace);
        Equations = new(
            problem, Form, sources, Boundaries.Thermal, Coefficients, members, Boundaries.Flow.HydraulicDiameter,
            workspace.Profile);
        NonlinearHeat = Array.TrueForAll(Boundaries.Thermal.Fluxes, surface => surface.IsLinear)
            && !Array.Exists(sources.Solids, solid => solid.IsNonlinear)
            ? null
            : new NonlinearHeat(problem, sources.Solids, Spaces, members, workspace, budget);
        coarser = new(() => CoarseLevel.Of(problem, this), isThreadSafe: false);
        SystemMatrix pattern =
            new(Form, Boundaries, Part.Coupled, problem.UsesStress || Boundaries.Flow.Slips || problem.IsAxisymmetric,
                workspace.Profile);
        Systems = new(
            problem, pattern, Equations, dissections, Coefficients, members, workspace, () => coarser.Value, budget);
        Sizes = new(
            domain.VolumeOf(domain.Slots),
            domain.VolumeOf(domain.FluidSlots),
            Boundaries.Flow.HydraulicDiameter,
            TensorPrimitives.Distance(domain.Low, domain.High),
            domain.LargestDiameter,
            new(() => Enumerable.Range(0, (domain.FluidSlots > 0 ? domain.FluidSlots : domain.Slots) * domain.Corners)
                .Min(i => domain.Height(new(i / domain.Corners, i % domain.Corners)))),
            new(() => Enumerable.Range(0, domain.FluidSlots).Sum(slot => domain.Volume(slot) * domain.Diameter(slot))
                / domain.VolumeOf(domain.FluidSlots)));
    }

    public Problem Statement => problem with { Parameters = Members.Stated, Units = Members.Units };

    public MemberSet Members { get; }

    public Workspace Workspace { get; }

    public Coefficients Coefficients { get; }

    public DomainSizes Sizes { get; }

    public Discretization Spaces { get; }

    public BoussinesqOperator Form { get; }

    public BoundarySet Boundaries { get; }

    public BoussinesqEquations Equations { get; }

    public LinearSystems Systems { get; }

    public StateLayout Layout => Spaces;

    public int Unknowns => Spaces.Unknowns;

    public int CellEdges => problem.Mesh.CellCount * Simplex.Edges(Spaces.Dimension).Length;

    public double Tolerance => problem.Tolerance;

    public IBoundaryValues BoundaryValues => Boundaries;

    public IInitialValues Initial => InitialValues;

    public IPatterns Patterns =>
        field ??= new Patterns(problem, Systems[Part.Coupled], Equations, sources.UpField, Workspace);

    public INonlinearHeat? NonlinearHeat { get; }

    public ITruncation Truncation => field ??= new Truncation(problem, Form, Boundaries, Coefficients, Workspace);

    public ISensors Sensors => field ??= new Sensors(problem, Spaces, Boundaries, Readings);

    public ICoarseProblem? Coarser => coarser.Value;

    public Readings Readings => field ??= new(problem, Spaces, Boundaries.Patches, Sizes, Workspace);

    private InitialValues InitialValues =>
        field ??= new(problem, this, Equations, Boundaries, sources, Systems, Spaces);

    private HeatFlows HeatFlows =>
        field ??= new(problem, Equations, Spaces, Boundaries, sources, Coefficients, Members, Workspace);

    private FieldOrder FieldOrder => field ??= new(Spaces, Members, Workspace.Arena);

    public void Reload()
    {
        if (UpdateCoefficients())
            Systems.Reload();
        if (coarser.IsValueCreated)
            Coarser?.Problem.Reload();
    }

    public void Nudge() => UpdateCoefficients();

    public Solution NewSolution() => new(Spaces.Rows, Members, NewBalance(), Workspace);

    public HeatBalance NewBalance() => HeatFlows.NewBalance();

    public IDiscreteProblem Variant(Problem statement, Ranks ranks, Workspace workspace) =>
        new FiniteElementProblem(statement, new(statement, ranks), workspace, new());

    public (IDiscreteProblem Problem, Block State) Refine(Block state, Workspace workspace)
    {
        Mesh mesh = MeshRefinement.Refine(problem.Mesh, out int[] near);
        FiniteElementProblem finer = new(problem with { Mesh = mesh }, Members, workspace, new());
        Block refined = workspace.Arena.Block(finer.Spaces.Rows);
        finer.InterpolationFrom(this, near)(state, refined);
        return (finer, refined);
    }

    public Action<Block, Block> InterpolationFrom(IDiscreteProblem other, int[] nearVertices) =>
        new Transfer(((FiniteElementProblem)other).Spaces, Spaces, nearVertices, Workspace.Team).Interpolate;

    public void Linearize(Block state)
    {
        Form.Linearize(state);
        Boundaries.Thermal.Openings?.Linearize(state);
    }

    public void UpdateProperties(Block state, int block, double time) => Equations.UpdateProperties(state, block, time);

    public void Residual(in Equations equations, Part part, Block state, Block residual) =>
        Equations.Residual(Equations.TermsOf(equations, part), equations, state, residual);

    public ILinearSystem System(Part part) => Systems[part];

    public void BeginSystem(Part part) => Systems.Begin(part);

    public ILinearOperator Mass(Part part) => new MassOperator(Form, part, Coefficients.Inertia);

    public SquaredNorms Norms(Block state, Part part = Part.Coupled, bool gradients = false, Block less = default) =>
        norms.Of(state, part, gradients, less);

    public FieldScales ScalesOf(Block state, double rayleigh) =>
        FieldScales.Of(state, Spaces, Workspace.Math, Sizes.Length, Coefficients.Viscosity, rayleigh);

    public void MeasureHeat(in Equations equations, Block state, Block scratch, HeatBalance balance) =>
        HeatFlows.Measure(equations, state, scratch, balance);

    public void Serialize(StateArchive archive, string name, Block[] blocks, int member) =>
        FieldOrder.Serialize(archive, name, blocks, member);

    public IOutputs Outputs(Func<Solution> current) =>
        new FiniteElementOutputs(
            problem, Spaces, Boundaries, norms, Readings, HeatFlows, dissections, Members, Workspace, Coefficients,
            warnings, current);

    public void CheckData() =>
        DataChecks.Warn(problem, Spaces.Temperature, Boundaries, Coefficients, Members, warnings);

    /// <summary>Refuses a set-up whose reserved memory, once touched, would not fit.</summary>
    public long CheckMemory() =>
        MemoryPlan.CheckReserved(problem, Spaces, Members, Workspace.Arena, Systems.AnyIsIterative);

    /// <summary>Tries the data on a solution that is then of no use, and describes the mesh.</summary>
    public CaseReport Describe(Solution scratch, long memoryBytes)
    {
        InitialValues.TryData(scratch);
        string solver =
            problem.Solver.Linear == LinearSolverKind.Uzawa ? "uzawa" : Systems.AnyIsIterative ? "multigrid" : "direct";
        return new(
            problem.Mesh.CellCount,
            problem.Mesh.VertexCount,
            solver,
            memoryBytes,
            MeshDescription.Regions(problem, Spaces.Domain),
            [.. MeshDescription.Advice(
                problem, Spaces.Domain, Boundaries.Thermal,
                Coefficients.MaxRayleigh * (problem.Units.Scales?.RayleighFactor ?? 1))]);
    }

    /// <summary>Says whether those of the matrices have changed.</summary>
    private bool UpdateCoefficients()
    {
        int version = Coefficients.Version;
        Coefficients.Update();
        sources.Reload();
        if (version != Coefficients.Version)
            Spaces.Domain.ReloadMaterials();
        return version != Coefficients.Version;
    }
}
